#include "app/courier/courier.h"

#include "app/appliance/appliance.h"

#include <QPointer>
#include <sys/stat.h>

namespace bridge::app {
namespace {

namespace fs = std::filesystem;
using meterdb::Day;
using meterdb::Days;
using meterdb::Period;

constexpr std::size_t LargestReport = 32U << 20;
constexpr auto NextFile = "next";
/// No schedule can have this name.
constexpr auto TestFolder = ".test";

Result<> writeInto(const fs::path& file, ByteView bytes)
{
    std::error_code ignored;
    fs::create_directories(file.parent_path(), ignored);
    return writePrivateFile(file, bytes);
}

/// All but the ones that `stays`.
void clearFolder(const fs::path& folder, const std::function<bool(const std::string&)>& stays)
{
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored))
        if (!stays(entry.path().filename()))
            fs::remove_all(entry.path(), ignored);
}

void dropSpooled(const fs::path& folder)
{
    clearFolder(folder, [](const std::string& name) { return name == NextFile; });
}

/// The folder is not made, because a share that is not mounted would then seem to work.
Result<> copyToFolder(const fs::path& file, const fs::path& folder)
{
    const fs::path copy = folder / file.filename();
    return readFile(file, LargestReport)
        .and_then([&](const Bytes& bytes) { return writePrivateFile(copy, bytes); })
        .map([&] { ::chmod(copy.c_str(), 0644); });
}

} // namespace

Courier::Courier(Appliance& appliance)
    : m_stored(appliance.stored()), m_spool(fs::absolute(m_stored.folder()) / "spool"),
      m_alarm(m_stored.clock(), [this] { look(); }),
      m_changes(appliance.events().changed.follow([this] { followSchedules(); })),
      m_clockChanges(appliance.events().clockChanged.follow([this] { m_alarm.set(m_stored.clock().now()); }))
{
    clearFolder(m_spool,
                [&](const std::string& name) { return m_stored.receiver().configuration().schedules.contains(name); });
    followSchedules();
}

void Courier::followSchedules()
{
    const auto& schedules = m_stored.receiver().configuration().schedules;
    if (std::erase_if(m_rounds, [&](const auto& round) { return !schedules.contains(round.first); }) > 0)
        clearFolder(m_spool, [&](const std::string& name) { return schedules.contains(name) || name == TestFolder; });
    for (const auto& [name, options] : schedules) {
        const auto known = m_rounds.find(name);
        if (known != m_rounds.end() && known->second.options == options)
            continue;
        if (known != m_rounds.end())
            dropSpooled(m_spool / name);
        Round& round = m_rounds[name] = {options, Schedule::read(name, options)};
        if (const auto next = round.schedule ? readFile(m_spool / name / NextFile, 100) : Bytes())
            round.next = parseIsoDate(trimmed(asText(*next)));
        m_alarm.set(m_stored.clock().now());
    }
}

void Courier::keepNext(const std::string& name, Day next)
{
    m_rounds.at(name).next = next;
    m_stored.runAside([file = m_spool / name / NextFile, next]() -> Worker::Completion {
        const Result<> written = writeInto(file, asBytes(isoText(Date(next)) + "\n"));
        return [written] {
            if (!written)
                log("warning: a report may be sent twice: " + written.error());
        };
    });
}

std::optional<Period> Courier::duePeriod(const std::string& name, Round& round)
{
    const meterdb::Moment now = m_stored.clock().moment();
    const meterdb::Span span = m_stored.ledger().bookkeeper().span();
    if (!now.date || !round.schedule)
        return std::nullopt;
    const Schedule& schedule = *round.schedule;
    const Day open = schedule.periodOf(localDate(now.calendar - schedule.delay).value_or(*now.date)).from;
    // Under a clock that was ahead, periods have gone out before their time.
    if (!round.next || *round.next > Day(*now.date) + Days(1))
        keepNext(name, open);
    const Period period = schedule.periodOf(std::max(*round.next, Day(*now.date) - span.kept));
    // After a start, the meters must first be heard: they have the values of the days that were missed.
    const bool hasListened = now.at - m_stored.clock().start() >= std::min<Duration>(schedule.delay, 1h);
    return period.to < open && hasListened && now.at >= round.notBefore ? std::optional(period) : std::nullopt;
}

Courier::Errand Courier::errandFor(const Schedule& schedule, const Period& period, const Sent& done) const
{
    const MeterId receiver = m_stored.receiver().settings().digits(config::Setting::SerialNumber);
    return {schedule, period, m_spool / (done ? TestFolder : schedule.name) / schedule.fileName(receiver, period),
            done};
}

void Courier::look()
{
    const Instant now = m_stored.clock().now();
    Deadline next;
    const bool wasIdle = m_errands.empty();
    for (auto& [name, round] : m_rounds)
        if (const auto period = duePeriod(name, round); period && wasIdle)
            m_errands.push_back(errandFor(*round.schedule, *period, {}));
    if (wasIdle && !m_errands.empty())
        make();
    for (const auto& [name, round] : m_rounds)
        next = earliest(next, round.notBefore > now ? std::min(round.notBefore, now + 1min) : now + 1min);
    m_alarm.set(next);
}

void Courier::sendNow(const SendReport& request, const Sent& done)
{
    followSchedules();
    const Result<Schedule>& schedule = m_rounds.at(request.name).schedule;
    const std::optional<Date> today = m_stored.clock().moment().date;
    if (!schedule || (!today && !request.on))
        return done(schedule ? failure("the clock cannot tell the last period; name a day of it with --on")
                             : failure(schedule));
    const Period period = schedule->periodOf(request.on ? Day(*request.on) : schedule->periodOf(*today).from - Days(1));
    if (today && period.to >= *today)
        return done(failure("the period {} is not over", nameOf(period)));
    m_errands.push_back(errandFor(*schedule, period, done));
    if (m_errands.size() == 1)
        make();
}

void Courier::aside(const std::function<Result<>()>& work, const std::function<void()>& then)
{
    m_stored.runAside([this, work, then, isThere = QPointer(&m_lifetime)]() -> Worker::Completion {
        return [this, result = work(), then, isThere] {
            if (isThere != nullptr)
                result ? then() : finish(result);
        };
    });
}

void Courier::make()
{
    const Errand& errand = m_errands.front();
    if (std::error_code absent; !errand.done && fs::exists(errand.file, absent))
        return deliver();
    dropSpooled(errand.file.parent_path());
    const auto operations = std::make_shared<Operations>(OperationTarget{m_stored}, CallerRole::Viewer);
    operations->run(MakeReport{errand.schedule.reportFor(errand.period)},
                    [this, operations, isThere = QPointer(&m_lifetime)](const Result<ReportMade>& made) {
                        if (isThere != nullptr)
                            made ? collect(operations, std::make_shared<Bytes>()) : finish(failure(made));
                    });
}

void Courier::collect(const std::shared_ptr<Operations>& operations, const std::shared_ptr<Bytes>& report)
{
    operations->run(TakePiece(), [=, this](const Result<Piece>& piece) {
        if (!piece || report->size() + piece->bytes.size() > LargestReport)
            return finish(
                piece ? failure("the report has more than {} MiB; choose a filter, or fewer rows", LargestReport >> 20)
                      : failure(piece));
        if (piece->bytes.empty())
            return aside([report, file = m_errands.front().file] { return writeInto(file, *report); },
                         [this] { deliver(); });
        aside(
            [report, bytes = piece->bytes] {
                append(*report, bytes);
                return Result<>();
            },
            [=, this] { collect(operations, report); });
    });
}

void Courier::deliver()
{
    const Errand& errand = m_errands.front();
    if (errand.schedule.way == Schedule::Way::Folder)
        aside([file = errand.file, folder = errand.schedule.text("destination")] { return copyToFolder(file, folder); },
              [this] { finish({}); });
    else
        m_upload = std::make_unique<Upload>(errand.schedule, errand.file, [this](const Result<>& sent) {
            QTimer::singleShot(0, &m_lifetime, [this, sent] { finish(sent); });
        });
}

void Courier::finish(const Result<>& delivered)
{
    constexpr Duration LongestPause = 6h;
    const Errand errand = std::move(m_errands.front());
    m_errands.pop_front();
    m_upload.reset();
    const std::string file = errand.file.filename();
    if (delivered || errand.done)
        dropSpooled(errand.file.parent_path());
    const auto known = m_rounds.find(errand.schedule.name);
    Round* round = known != m_rounds.end() && known->second.options == errand.schedule.given ? &known->second : nullptr;
    if (errand.done) {
        if (round != nullptr && delivered) // what has failed need not wait any longer
            round->notBefore = {};
        errand.done(delivered.map([&] { return SentReport{file, errand.schedule.shownDestination()}; }));
    } else if (round == nullptr) {
        dropSpooled(errand.file.parent_path());
    } else if (delivered) {
        log(fmt::format("delivered {} to {}", file, errand.schedule.shownDestination()));
        *round = {.options = round->options, .schedule = round->schedule, .lastDelivered = file};
        keepNext(errand.schedule.name, errand.period.to + Days(1));
    } else {
        const Duration pause = std::min<Duration>(LongestPause, 15s * (1 << std::min(round->failures++, 16)));
        round->notBefore = m_stored.clock().now() + pause;
        round->trouble = fmt::format("{} is not delivered: {}", file, delivered.error());
        log(fmt::format("warning: {}; next try in {}", *round->trouble, describeAge(pause)));
    }
    m_errands.empty() ? m_alarm.set(m_stored.clock().now()) : make();
}

std::vector<OutletStatus> Courier::states() const
{
    std::vector<OutletStatus> all;
    for (const auto& [name, round] : m_rounds) {
        OutletStatus& status = all.emplace_back(OutletStatus{OutletStatus::Kind::Report, name});
        status.isWorking = round.schedule && !round.trouble;
        if (!status.isWorking)
            status.state = round.schedule ? *round.trouble : round.schedule.error();
        else
            status.state = round.next ? fmt::format("next is {}, to {}", nameOf(round.schedule->periodOf(*round.next)),
                                                    round.schedule->shownDestination())
                                      : "waiting for the clock";
        if (round.trouble)
            status.traffic =
                fmt::format("tries: {}; the next in {}", round.failures,
                            describeAge(std::max(Duration::zero(), round.notBefore - m_stored.clock().now())));
        else if (!round.lastDelivered.empty())
            status.traffic = "last delivered " + round.lastDelivered;
    }
    return all;
}

} // namespace bridge::app

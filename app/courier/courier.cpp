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
        // What is in memory may not have reached the file yet.
        std::string kept = known != m_rounds.end() && known->second.schedule
                               ? known->second.progress.text(*known->second.schedule)
                               : "";
        Round& round = m_rounds[name] = {options, Schedule::read(name, options)};
        if (round.schedule && kept.empty())
            kept = asText(readFile(m_spool / name / NextFile, 100).value_or(Bytes()));
        if (round.schedule)
            round.progress = {*round.schedule, kept};
        m_alarm.set(m_stored.clock().now());
    }
}

void Courier::keep(const std::string& name, const ScheduleProgress& progress)
{
    Round& round = m_rounds.at(name);
    if (std::exchange(round.progress, progress) == progress)
        return;
    m_stored.runAside(
        [file = m_spool / name / NextFile, text = progress.text(*round.schedule)]() -> Worker::Completion {
            const Result<> written = writeInto(file, asBytes(text));
            return [written] {
                if (!written)
                    log("warning: a report may be sent twice: " + written.error());
            };
        });
}

std::optional<Period> Courier::openPeriod(const Schedule& schedule) const
{
    const meterdb::Moment now = m_stored.clock().moment();
    return now.date ? std::optional(schedule.periodOf(localDate(now.calendar - schedule.delay).value_or(*now.date)))
                    : std::nullopt;
}

std::optional<Period> Courier::duePeriod(const std::string& name, Round& round)
{
    const std::optional<Period> open = round.schedule ? openPeriod(*round.schedule) : std::nullopt;
    if (!open)
        return std::nullopt;
    const Schedule& schedule = *round.schedule;
    const meterdb::Span span = m_stored.ledger().bookkeeper().span();
    ScheduleProgress progress = round.progress;
    // The last period stays due in any case, so that too few kept days show as a failure.
    progress.follow(schedule, *open, std::min(span.today.value_or(open->from) - span.kept, open->from - Days(1)));
    keep(name, progress);
    const Period period = progress.next(schedule).value();
    if (period.to >= open->from) // it has failed under a clock that was ahead
        round.trouble.reset();
    const Instant now = m_stored.clock().now();
    // After a start, the meters must first be heard: they have the values of the days that were missed.
    const bool hasListened = now - m_stored.clock().start() >= std::min<Duration>(schedule.delay, 1h);
    return period.to < open->from && hasListened && now >= round.notBefore ? std::optional(period) : std::nullopt;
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
    dropSpooled(errand.file.parent_path());
    const auto operations = std::make_shared<Operations>(OperationTarget{m_stored}, CallerRole::Viewer);
    operations->run(MakeReport{errand.schedule.reportFor(errand.period)},
                    [this, operations, isThere = QPointer(&m_lifetime)](const Result<ReportMade>& made) {
                        if (isThere == nullptr)
                            return;
                        m_errands.front().summary = made.value_or(ReportMade()).summary;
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
    Round* round = known != m_rounds.end() && known->second.schedule ? &known->second : nullptr;
    const std::string destination = errand.schedule.shownDestination();
    const std::optional<Period> open = round != nullptr ? openPeriod(*round->schedule) : std::nullopt;
    if (delivered && open && errand.period.to < open->from && round->schedule->every == errand.schedule.every &&
        round->schedule->shownDestination() == destination) {
        log(fmt::format("delivered {} to {}. {}", file, destination, errand.summary.at(0)));
        ScheduleProgress progress = round->progress;
        progress.noteDelivered(errand.period);
        keep(errand.schedule.name, progress);
        *round = {.options = round->options,
                  .schedule = round->schedule,
                  .progress = progress,
                  .lastDelivered = file + ". " + errand.summary.at(0)};
    } else if (round != nullptr && !delivered && !errand.done && round->options == errand.schedule.given) {
        const Duration pause = std::min<Duration>(LongestPause, 15s * (1 << std::min(round->failures++, 16)));
        round->notBefore = m_stored.clock().now() + pause;
        round->trouble = fmt::format("{} is not delivered: {}", file, delivered.error());
        log(fmt::format("warning: {}; next try in {}", *round->trouble, describeAge(pause)));
    }
    if (round == nullptr)
        dropSpooled(errand.file.parent_path());
    if (errand.done)
        errand.done(delivered.map([&] { return SentReport{file, destination, errand.summary}; }));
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
        else if (const auto next = round.progress.next(*round.schedule))
            status.state = fmt::format("next is {}, to {}", nameOf(*next), round.schedule->shownDestination());
        else
            status.state = "waiting for the clock";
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

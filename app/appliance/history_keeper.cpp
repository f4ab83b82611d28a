#include "app/appliance/history_keeper.h"

#include "app/system/log.h"

namespace bridge::app {

using meterdb::DayTotal;
using meterdb::HistoryUpdate;

HistoryKeeper::HistoryKeeper(const std::filesystem::path& folder, meterdb::Receiver& receiver, Clock& clock)
    : m_receiver(receiver), m_clock(clock), m_file(folder),
      m_daysKept(receiver.settings().number(config::Setting::HistoryDays)), m_flushAlarm(clock, [this] { flush(); }),
      m_recordingAlarm(clock, [this] { recordSome(); })
{
    const auto erase = [this](const meterdb::Meter& meter) {
        change([&](HistoryUpdate& update) { update.erase(meter.address); });
    };
    // So that a FIFO in a flood of new meters costs nothing here.
    const auto eraseIfRecorded = [this, erase](const meterdb::Meter& meter) {
        if (meter.installedAt.value_or(Instant::min()) <= m_lastRecorded)
            erase(meter);
    };
    const auto recordIfDayEnds = [this](const meterdb::Meter& meter, Instant next) {
        const auto dayOf = [&](Instant at) { return localDate(m_clock.calendarTimeOf(at).value_or(CalendarTime())); };
        if (dayOf(meter.heard.newest()->takenAt()) != dayOf(next))
            record(meter);
    };
    receiver.hooks = {.losesReadings = std::bind_front(&HistoryKeeper::record, this),
                      .isOvertaken = recordIfDayEnds,
                      .isDeleted = erase,
                      .isDisplaced = eraseIfRecorded,
                      .allLeave = [this] { change([](HistoryUpdate& update) { update = {.erasesAll = true}; }); }};
}

HistoryKeeper::~HistoryKeeper()
{
    m_receiver.hooks = {};
    m_worker.reset();
    if (!m_unwritten.isEmpty() || m_daysKept != span().kept.count())
        flush();
}

void HistoryKeeper::workInBackground()
{
    m_worker.emplace();
    followChange();
    recordAll();
}

meterdb::HistoryFile::Span HistoryKeeper::span()
{
    const auto now = std::chrono::floor<std::chrono::seconds>(m_clock.mark().calendar);
    const std::optional<Date> today = m_clock.moment().date;
    return {std::chrono::days(m_receiver.settings().number(config::Setting::HistoryDays)), today, now,
            !m_clock.doubt() && localDate(now - 5min) != today};
}

void HistoryKeeper::followChange()
{
    const std::int64_t days = m_receiver.settings().number(config::Setting::HistoryDays);
    if (std::exchange(m_daysKept, days) != days)
        flush();
}

std::optional<DayTotal> HistoryKeeper::latestOf(const Address& meter)
{
    const meterdb::Meter* installed = m_receiver.meters().find(meter);
    if (installed == nullptr || m_receiver.settings().number(config::Setting::HistoryDays) == 0)
        return std::nullopt;
    return latestTotalOf(*installed, {std::bind_front(&Clock::calendarTimeOf, &m_clock), localDate,
                                      m_clock.doubt() ? Instant::max() : m_receiver.listener().loadedAt()});
}

void HistoryKeeper::record(const meterdb::Meter& meter)
{
    if (const auto total = latestOf(meter.address))
        add(*total);
}

void HistoryKeeper::add(const DayTotal& total)
{
    m_lastRecorded = m_clock.now();
    change([&](HistoryUpdate& update) {
        // A file that cannot be written must not fill the memory.
        if (update.totals.size() < 2 * m_receiver.capacity())
            update.add(total);
    });
}

void HistoryKeeper::recordAll()
{
    m_recordingAt.reset();
    m_recordingAlarm.set(m_clock.now());
}

void HistoryKeeper::recordSome()
{
    constexpr std::size_t MetersInStep = 250;
    std::size_t done = 0;
    const auto isOfThisRunsToday = [&, today = m_clock.moment().date](const meterdb::Meter& meter) {
        const meterdb::Reading* newest = meter.heard.newest();
        return newest != nullptr && newest->heard.date == today && newest->heard.at > m_clock.start();
    };
    m_receiver.meters().forEach(
        [&](const meterdb::Meter& meter) {
            if (done++ == MetersInStep)
                m_recordingAt = meter.address;
            else if (!isOfThisRunsToday(meter))
                record(meter);
            return !m_recordingAt;
        },
        std::exchange(m_recordingAt, std::nullopt).value_or(Address()));
    // Step by step, so that the totals of a long list are never all in memory; and with none, for the daily check.
    flush();
    m_recordingAlarm.set(m_clock.now() + (m_recordingAt ? 50ms : untilMidnight() + 1s));
}

void HistoryKeeper::change(const std::function<void(HistoryUpdate&)>& edit)
{
    const std::scoped_lock lock(m_mutex);
    edit(m_unwritten);
    if (m_worker && (!std::exchange(m_flushIsSet, true) || m_unwritten.erasesAll))
        m_flushAlarm.set(m_clock.now() + (m_unwritten.erasesAll ? 0s : 1s));
}

void HistoryKeeper::flush()
{
    m_flushIsSet = false;
    run({}, {});
}

void HistoryKeeper::noteWriting(const Result<>& written)
{
    const auto trouble =
        written ? std::nullopt : std::optional("the daily readings cannot be saved: " + written.error());
    if (std::exchange(m_trouble, trouble) != trouble && trouble)
        log("warning: " + *trouble);
    m_flushIsSet = m_flushIsSet || trouble;
    if (trouble && m_worker)
        m_flushAlarm.set(m_clock.now() + m_receiver.settings().minutes(config::Setting::SaveInterval));
}

void HistoryKeeper::run(const Query& query, const Found& found)
{
    const Worker::Job job = [this, query, found, span = span()]() -> Worker::Completion {
        std::unique_lock lock(m_mutex);
        HistoryUpdate update = std::exchange(m_unwritten, {});
        lock.unlock();
        const Result<> written = update.isEmpty() && query ? Result<>() : m_file.write(update, span);
        auto totals = query ? query(m_file) : std::vector<DayTotal>();
        if (!written) {
            // What is still in the file of a deleted meter must not pass for its successor's.
            if (totals)
                std::erase_if(*totals, [&](const DayTotal& one) {
                    return update.erasesAll || update.erased.contains(one.meter);
                });
            lock.lock();
            update.append(m_unwritten);
            m_unwritten = std::move(update);
        }
        return [this, found, written, totals, finding = m_file.takeFinding()] {
            noteWriting(written);
            if (finding)
                onFinding(*finding);
            if (found)
                found(totals);
        };
    };
    m_worker ? m_worker->post(job) : job()();
}

void HistoryKeeper::read(const Query& query, const std::vector<Address>& meters, std::optional<Date> onlyDay,
                         const Found& found)
{
    // Taken now: by the time of the answer, a telegram of the next day may have replaced them.
    HistoryUpdate latest;
    for (const Address& meter : meters)
        if (const auto total = latestOf(meter); total && onlyDay.value_or(total->day) == total->day)
            latest.add(*total);
    run(query, [latest, found, span = span()](const Result<std::vector<DayTotal>>& stored) mutable {
        if (!stored)
            return found(failure("the daily readings cannot be read: {}", stored.error()));
        for (const DayTotal& total : *stored) {
            if (span.liesAhead(total.receivedAt))
                continue;
            const auto [kept, isNew] = latest.totals.emplace(std::pair(total.meter, total.day), total);
            if (!isNew && !kept->second.replaces(total))
                kept->second = total;
        }
        std::vector<DayTotal> all;
        for (const auto& [key, total] : latest.totals)
            if (!span.hasExpired(total.day) && total.day <= span.today.value_or(total.day))
                all.push_back(total);
        found(all);
    });
}

void HistoryKeeper::readMeter(const Address& meter, const Found& found)
{
    read([meter](meterdb::HistoryFile& file) { return file.ofMeter(meter); }, {meter}, std::nullopt, found);
}

void HistoryKeeper::readDay(Date day, const std::vector<Address>& meters, const Found& found)
{
    read([day, meters](meterdb::HistoryFile& file) { return file.onDay(day, meters); }, meters, day, found);
}

} // namespace bridge::app

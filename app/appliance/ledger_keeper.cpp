#include "app/appliance/ledger_keeper.h"

#include "app/system/log.h"
#include <algorithm>

namespace bridge::app {

LedgerKeeper::LedgerKeeper(const std::filesystem::path& folder, meterdb::Receiver& receiver, Clock& clock)
    : m_receiver(receiver), m_clock(clock), m_bookkeeper(receiver,
                                                         {std::bind_front(&Clock::moment, &clock),
                                                          std::bind_front(&Clock::calendarTimeOf, &clock), localDate},
                                                         std::bind_front(&LedgerKeeper::noteNews, this)),
      m_daysKept(m_bookkeeper.span().kept), m_file(folder), m_writeAlarm(clock, [this] { post({}); }),
      m_closingAlarm(clock, [this] { closeSome(); })
{
}

LedgerKeeper::~LedgerKeeper()
{
    m_file.isStopping = true;
    m_worker.reset();
    for (const meterdb::LedgerUpdate& update : std::exchange(m_posted, {}))
        m_unwritten.append(update);
    if (!m_unwritten.isEmpty() || m_bookkeeper.hasNews() || m_daysKept != m_bookkeeper.span().kept)
        post({});
}

void LedgerKeeper::workInBackground()
{
    m_worker.emplace();
    m_daysKept = m_bookkeeper.span().kept;
    closeDays();
}

void LedgerKeeper::followChange(std::uint64_t revision)
{
    if (std::exchange(m_revision, revision) != revision)
        patternsExpire.reset();
    if (const meterdb::Days days = m_bookkeeper.span().kept; std::exchange(m_daysKept, days) != days)
        post({});
}

void LedgerKeeper::closeDays()
{
    patternsExpire.reset();
    m_closingAt = Address();
    if (m_worker)
        m_closingAlarm.set(m_clock.now());
}

/// Step by step, so that the totals of a long list are never all in memory; and with none, for the daily check.
void LedgerKeeper::closeSome()
{
    constexpr std::size_t MetersInStep = 200;
    if (!m_closingAt)
        return;
    m_closingAt = m_bookkeeper.closeDays(*m_closingAt, MetersInStep, m_clock.start());
    post({});
    if (m_closingAt)
        m_closingAlarm.set(m_clock.now() + 50ms);
}

void LedgerKeeper::noteNews(bool isUrgent)
{
    if (!m_worker || (m_nextWrite && !isUrgent))
        return;
    m_nextWrite = m_clock.now() + (isUrgent ? 0s : 1s);
    m_writeAlarm.set(m_nextWrite);
}

void LedgerKeeper::noteWriting(const Result<>& written)
{
    const auto trouble =
        written ? std::nullopt : std::optional("the daily readings cannot be saved: " + written.error());
    if (std::exchange(m_trouble, trouble) != trouble && trouble)
        log("warning: " + *trouble);
    if (trouble && m_worker)
        m_writeAlarm.set(m_nextWrite = m_clock.now() + m_receiver.settings().minutes(config::Setting::SaveInterval));
}

void LedgerKeeper::post(const Task& task)
{
    m_nextWrite.reset();
    {
        const std::scoped_lock lock(m_mutex);
        m_posted.push_back(m_bookkeeper.take());
    }
    const Worker::Job job = [this, task, span = m_bookkeeper.span()]() -> Worker::Completion {
        std::unique_lock lock(m_mutex);
        const meterdb::LedgerUpdate news = std::move(m_posted.front());
        m_posted.pop_front();
        lock.unlock();
        m_unwritten.append(news);
        const Result<> written = m_unwritten.isEmpty() && task ? Result<>() : m_file.write(m_unwritten, span);
        if (written)
            m_unwritten = {};
        const bool misleads =
            m_unwritten.erasesAll || std::ranges::any_of(m_unwritten.marks, [](const meterdb::Mark& mark) {
                return mark.kind != meterdb::Mark::Kind::Listed;
            });
        const Worker::Completion then =
            task ? task(m_file, misleads
                                    ? failure("the ledger lacks a change of the meter list, which cannot be saved: {}",
                                              written.error())
                                    : Result<>())
                 : Worker::Completion();
        return [this, written, then, finding = m_file.takeFinding(), shortage = m_file.shortage()] {
            noteWriting(written);
            m_shortage = shortage;
            if (finding)
                onFinding(*finding);
            if (then)
                then();
        };
    };
    m_worker ? m_worker->post(job) : job()();
}

} // namespace bridge::app

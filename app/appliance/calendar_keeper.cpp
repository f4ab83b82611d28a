#include "app/appliance/calendar_keeper.h"

#include "app/system/log.h"

namespace bridge::app {
namespace {

Duration calendarOffsetOf(Clock& clock)
{
    return Clock::systemCalendar().time_since_epoch() - clock.now().time_since_epoch();
}

} // namespace

using meterdb::ClockBasis;

CalendarKeeper::CalendarKeeper(StoredReceiver& stored, std::function<void()> onChange)
    : m_stored(stored), m_clock(stored.clock()), m_onChange(std::move(onChange)), m_offset(calendarOffsetOf(m_clock)),
      m_steadySince(m_clock.start()), m_wasBelieved(m_clock.isBelieved()), m_today(m_clock.moment().date),
      m_watch([this] {
          m_wasSet = true;
          review();
      }),
      m_alarm(m_clock, [this] { review(); })
{
}

void CalendarKeeper::noteHearing(const meterdb::Hearing& hearing)
{
    if ((hearing.outcome != meterdb::Outcome::Kept && hearing.outcome != meterdb::Outcome::Installed) ||
        !m_meters.wants(hearing.meter, m_clock.now()))
        return;
    const meterdb::Meter* meter = m_stored.receiver().meters().find(hearing.meter);
    if (const meterdb::Reading* newest = meter != nullptr ? meter->heard.newest() : nullptr) {
        m_meters.note(hearing.meter, *newest);
        reviewSoon();
    }
}

void CalendarKeeper::confirm()
{
    m_clock.confirm(ClockBasis::Person);
    followChange();
    review();
}

void CalendarKeeper::review()
{
    using Opinion = meterdb::MeterClocks::Opinion;
    const Instant now = m_clock.now();
    const Duration offset = calendarOffsetOf(m_clock);
    const bool hasStepped = abs(offset - std::exchange(m_offset, offset)) > 1min;
    const bool wasSet = std::exchange(m_wasSet, false) || hasStepped;
    if (hasStepped || (wasSet && m_clock.basis() == ClockBasis::Unconfirmed))
        m_clock.confirm(ClockBasis::WasSet);
    m_clock.lookForNetworkTime();
    const auto calendar = Clock::systemCalendar();
    const Opinion verdict = m_meters.judge(localTime(std::chrono::floor<std::chrono::seconds>(calendar)), now);
    m_clock.setContradicted(verdict == Opinion::Contradict);
    if (verdict == Opinion::Confirm && m_clock.basis() == ClockBasis::Unconfirmed)
        m_clock.confirm(ClockBasis::Meters);
    if (hasStepped)
        followStep(now);

    // A calendar that was only a little behind catches up by itself, and nothing tells us when.
    const bool wasInDoubt = m_clock.doubt().has_value();
    if (wasInDoubt)
        m_stored.followCalendar();
    if (wasSet || m_wasBelieved != m_clock.isBelieved() || (wasInDoubt && !m_clock.doubt()))
        followChange();
    else if (m_today != m_clock.moment().date)
        m_stored.ledger().closeDays();
    m_today = m_clock.moment().date;
    const Duration untilMidnight = m_today ? lastSecondOf(*m_today) + 1s - calendar + 10ms : Duration(10s);
    m_alarm.set(now + (m_clock.doubt() ? 1s : std::clamp<Duration>(untilMidnight, 10ms, 1h)));
}

/// A step soon after the start corrects the clock. After a later one, what was heard before keeps its day.
void CalendarKeeper::followStep(Instant now)
{
    if (now - m_clock.start() < 1h && m_clock.isBelieved())
        m_stored.receiver().redate(
            m_clock.start(),
            [&](const meterdb::Moment& heard) {
                return abs(heard.calendar - m_clock.momentOf(heard.at).calendar) > 1h;
            },
            std::bind_front(&Clock::momentOf, &m_clock));
    m_steadySince = now;
}

void CalendarKeeper::followChange()
{
    const bool isBelieved = m_clock.isBelieved();
    m_wasBelieved = isBelieved;
    if (m_clock.basis() == ClockBasis::Contradicted)
        log(fmt::format("warning: most meters say that today is {}, so no day is closed until the clock is set",
                        isoText(metersDate().value())));
    m_stored.receiver().redate(
        isBelieved ? m_clock.start() : m_steadySince,
        [&](const meterdb::Moment& heard) { return heard.date.has_value() != isBelieved; },
        std::bind_front(&Clock::momentOf, &m_clock));
    m_stored.followCalendar();
    m_stored.committer().saveEverything([](const meterdb::Commit&) {}, meterdb::StoreJob::Upkeep::None);
    m_stored.ledger().closeDays();
    m_onChange();
}

} // namespace bridge::app

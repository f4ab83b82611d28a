#pragma once

#include "meterdb/meters/meter.h"
#include "meterdb/state/downtime.h"

namespace bridge::app {

/// The appliance's time line, driven by the machine's uptime, which never steps.
class Clock {
public:
    Clock();

    /// Each call gives a later instant than the last, so that no two telegrams share one.
    Instant now();
    meterdb::Moment moment();
    meterdb::ClockMark mark();
    meterdb::SavedClock toSave() { return {mark(), doubt()}; }
    /// By the present calendar; or by that of the last run, where the present one cannot tell the time since.
    std::optional<CalendarTime> calendarTimeOf(Instant past);

    /// Carries on from the last run, after the time that the appliance seems to have been down.
    void resumeFrom(const meterdb::SavedClock& saved);
    Instant start() const { return m_start; }
    /// While the calendar cannot tell how long that was.
    std::optional<meterdb::SavedClock::Doubt> doubt() const { return m_downtime ? m_downtime->doubt() : std::nullopt; }
    /// After the calendar may have changed: by how much that downtime was too short.
    std::vector<meterdb::Downtime::Correction> takeOverlookedDowntime()
    {
        return m_downtime ? m_downtime->follow(mark()) : std::vector<meterdb::Downtime::Correction>();
    }

private:
    std::string m_bootId;
    Duration m_uptimeAtStart;
    Instant m_start;
    Instant m_last;
    std::optional<meterdb::Downtime> m_downtime;
    std::optional<Date> m_today;
    Deadline m_todayExpires;
};

/// Nothing for a time that only an unset clock shows.
std::optional<Date> localDate(CalendarTime time);
/// ISO 8601, in local time with its offset.
std::string isoText(CalendarTime time);
using bridge::isoText;
/// In the local time zone.
Duration untilMidnight();

} // namespace bridge::app

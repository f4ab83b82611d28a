#pragma once

#include "app/system/time_zone.h"
#include "config/settings.h"
#include "meterdb/meters/meter.h"
#include "meterdb/state/downtime.h"

namespace bridge::app {

/// The appliance's time line, driven by the machine's uptime, which never steps.
class Clock {
public:
    Clock();

    /// Each call gives a later instant than the last, so that no two telegrams share one.
    Instant now();
    /// Without a date, while the calendar is not believed.
    meterdb::Moment moment();
    meterdb::Moment momentOf(Instant past);
    /// A calendar that awaits confirming is given as unset.
    meterdb::ClockMark mark();
    /// Believed or not.
    static std::chrono::sys_time<Duration> systemCalendar();
    /// That of the machine.
    static Result<> setCalendar(CalendarTime time);
    meterdb::SavedClock toSave() { return {mark(), doubt(), m_proof}; }
    /// By the present calendar; or by that of the last run, where the present one cannot tell the time since.
    std::optional<CalendarTime> calendarTimeOf(Instant past);

    /// False, if they change nothing here.
    bool follow(const config::Settings& settings);
    /// Why the calendar is believed, or is not.
    meterdb::ClockBasis basis() const;
    bool isBelieved() const;
    void confirm(meterdb::ClockBasis proof);
    /// Asks the kernel whether it keeps network time.
    void lookForNetworkTime();
    void setContradicted(bool byMeters);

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
    meterdb::Moment momentAt(Instant at, CalendarTime calendar) const;

    std::string m_bootId;
    Duration m_uptimeAtStart;
    Instant m_start;
    Instant m_last;
    std::optional<meterdb::Downtime> m_downtime;
    bool m_needsProof = false;
    bool m_isContradicted = false;
    meterdb::ClockBasis m_proof = meterdb::ClockBasis::Unconfirmed;
    meterdb::Moment m_second;
    Deadline m_todayExpires;
};

} // namespace bridge::app

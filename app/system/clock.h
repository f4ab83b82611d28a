#pragma once

#include "meterdb/delta.h"

namespace bridge::app {

/// The appliance's time line, driven by the machine's uptime, which never steps.
class Clock {
public:
    Clock();

    /// Each call gives a later instant than the last, so that no two telegrams share one.
    Instant now();
    meterdb::Moment moment();
    meterdb::ClockMark mark();

    /// Carries on from the last run, after the time that the appliance seems to have been down.
    void resumeFrom(const meterdb::ClockMark& saved);
    Instant start() const { return m_start; }
    /// After the calendar was set: by how much that downtime was too short.
    Duration takeOverlookedDowntime();

private:
    std::string m_bootId;
    Duration m_uptimeAtStart;
    Instant m_start;
    Instant m_last;
    std::optional<meterdb::ClockMark> m_saved;
    Duration m_downtime{};
    std::optional<Date> m_today;
    Deadline m_todayExpires;
};

} // namespace bridge::app

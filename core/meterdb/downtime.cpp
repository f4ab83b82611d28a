#include "meterdb/downtime.h"

#include <algorithm>

namespace bridge::meterdb {

bool ClockMark::calendarIsSet() const
{
    return calendar >= std::chrono::sys_days(std::chrono::year(2025) / 1 / 1);
}

Duration ClockMark::uptimeUntil(const ClockMark& later) const
{
    const bool isSameBoot = !bootId.empty() && bootId == later.bootId;
    return isSameBoot ? std::max(later.sinceBoot - sinceBoot, Duration::zero()) : Duration::zero();
}

Duration ClockMark::timeUntil(const ClockMark& later) const
{
    return std::max(later.calendar - calendar, uptimeUntil(later));
}

bool ClockMark::canTellTimeUntil(const ClockMark& later) const
{
    return later.calendar >= calendar && (later.calendarIsSet() || uptimeUntil(later) > 0s);
}

Downtime::Downtime(const SavedClock& saved, const ClockMark& present)
    : m_anchor(saved.doubt ? saved.doubt->anchor : saved.mark),
      // A calendar that was in doubt at the last save says nothing about the time since.
      m_start(saved.mark.at + (saved.doubt ? saved.mark.uptimeUntil(present) : saved.mark.timeUntil(present)))
{
    if (!m_anchor.canTellTimeUntil(present))
        m_doubt = {m_start, m_anchor};
}

Duration Downtime::follow(const ClockMark& present)
{
    if (!m_anchor.canTellTimeUntil(present))
        return {};
    m_doubt.reset();
    const Duration more = m_anchor.timeUntil(present) - (present.at - m_anchor.at) - m_added;
    if (more < 1s)
        return {};
    m_added += more;
    return more;
}

} // namespace bridge::meterdb

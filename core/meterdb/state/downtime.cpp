#include "meterdb/state/downtime.h"

#include <algorithm>
#include <array>

namespace bridge::meterdb {

std::string_view nameOf(ClockBasis basis)
{
    constexpr std::array<std::string_view, 8> Names{"unconfirmed", "network", "was-set", "person",
                                                    "meters",      "system",  "unset",   "contradicted"};
    return Names.at(static_cast<std::size_t>(basis));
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
{
    // Then the calendar of the last save says nothing about the time since, and its readings join those in doubt.
    const bool doubtGoesOn = saved.doubt && !(saved.mark.calendarIsSet() && saved.mark.canTellTimeUntil(present));
    m_start = saved.mark.at + (doubtGoesOn ? saved.mark.uptimeUntil(present) : saved.mark.timeUntil(present));
    const ClockMark& anchor = doubtGoesOn ? saved.doubt->anchor : saved.mark;
    m_groups.push_back({{m_start, anchor}, anchor.canTellTimeUntil(present)});
    if (saved.doubt && !doubtGoesOn)
        m_groups.push_back({*saved.doubt});
}

std::optional<SavedClock::Doubt> Downtime::doubt() const
{
    const auto found = std::ranges::find(m_groups, false, &Group::ageIsKnown);
    return found != m_groups.end() ? std::optional(found->span) : std::nullopt;
}

std::vector<Downtime::Correction> Downtime::follow(const ClockMark& present)
{
    std::vector<Correction> corrections;
    for (auto group = m_groups.begin(); group != m_groups.end(); ++group) {
        const ClockMark& anchor = group->span.anchor;
        if (!anchor.canTellTimeUntil(present))
            continue;
        group->ageIsKnown = true;
        const Duration more = anchor.timeUntil(present) - (present.at - anchor.at);
        if (more < 1s)
            continue;
        corrections.push_back({more, group->span.until});
        for (auto moved = group; moved != m_groups.end(); ++moved) {
            moved->span.until -= more;
            moved->span.anchor.at -= more;
        }
    }
    return corrections;
}

} // namespace bridge::meterdb

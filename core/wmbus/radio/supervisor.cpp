#include "wmbus/radio/supervisor.h"

#include <algorithm>

namespace bridge::wmbus {

Instant Backoff::failed(Instant now)
{
    if (m_connectedAt && now - *m_connectedAt >= Longest)
        m_wait = Shortest;
    m_connectedAt.reset();
    return now + std::exchange(m_wait, std::min(2 * m_wait, Longest));
}

bool RateLimit::admits(Instant now)
{
    constexpr Duration Each = Duration(1s) / InSecond;
    const Instant next = std::max(m_caughtUpAt, now) + Each;
    if (next > now + AtOnce * Each)
        return false;
    m_caughtUpAt = next;
    return true;
}

} // namespace bridge::wmbus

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

bool EchoFilter::isEcho(ByteView telegram, std::size_t radio, Instant now)
{
    // More than the air can carry in the window; only a file is faster.
    constexpr std::size_t MostRemembered = 512;
    while (!m_recent.empty() && (now - m_recent.front().at > Window || m_recent.size() >= MostRemembered))
        m_recent.pop_front();
    if (std::ranges::any_of(
            m_recent, [&](const Entry& entry) { return entry.radio != radio && equal(entry.telegram, telegram); }))
        return true;
    m_recent.push_back({toBytes(telegram), radio, now});
    return false;
}

} // namespace bridge::wmbus

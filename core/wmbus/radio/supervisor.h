#pragma once

#include "base/tally.h"
#include "wmbus/radio/driver.h"

/// What keeps radios going for years, apart from the ports themselves.
namespace bridge::wmbus {

/// When to try a device again: after half a second, then ever more rarely.
class Backoff {
public:
    static constexpr Duration Shortest = 500ms;
    static constexpr Duration Longest = 30s;

    void connected(Instant now) { m_connectedAt = now; }
    /// A connection that lasted starts the waits anew; one that fails at once does not.
    Instant failed(Instant now);

private:
    Duration m_wait = Shortest;
    Deadline m_connectedAt;
};

/// Tells when a radio has heard nothing for so long that it should be restarted.
class SilenceWatch {
public:
    static constexpr Duration Limit = 30min;

    void reset(Instant now) { m_since = now; }
    void stop() { m_since.reset(); }
    Deadline deadline() const { return m_since ? Deadline(*m_since + Limit) : std::nullopt; }

private:
    Deadline m_since;
};

/// Lets through what a radio can hear, and no flood.
class RateLimit {
public:
    static constexpr int InSecond = 1000;
    static constexpr int AtOnce = 10'000;

    bool admits(Instant now);

private:
    /// When all that was admitted would have come, at the allowed rate.
    Instant m_caughtUpAt = Instant::min();
};

} // namespace bridge::wmbus

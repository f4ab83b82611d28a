#pragma once

#include "base/tally.h"
#include "wmbus/radio/driver.h"

#include <deque>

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

/// Recognises a telegram that another radio has just delivered.
class EchoFilter {
public:
    static constexpr Duration Window = 2s;

    bool isEcho(ByteView telegram, std::size_t radio, Instant now);

private:
    struct Entry {
        Bytes telegram;
        std::size_t radio;
        Instant at;
    };
    std::deque<Entry> m_recent;
};

} // namespace bridge::wmbus

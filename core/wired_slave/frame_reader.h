#pragma once

#include "base/time.h"
#include "wired_slave/frame.h"

#include <variant>

namespace bridge::wired {

enum class FrameFault { Noise, BadChecksum, Unfinished, Count };

std::string_view nameOf(FrameFault fault);

struct Acknowledgement {};

/// Finds frames in a stream of bytes, however it is cut.
class FrameReader {
public:
    using Event = std::variant<Frame, Acknowledgement, FrameFault>;

    /// The silence after which an unfinished frame is forgotten.
    static Duration pauseAt(BaudRate baud) { return 200ms + baud.byteTimes(3); }

    std::vector<Event> receive(ByteView bytes, Instant now, BaudRate baud = {});
    void forget() { m_pending.clear(); }
    /// The start of a frame whose end has not come yet.
    ByteView unfinished() const { return m_pending; }

private:
    Bytes m_pending;
    Instant m_lastByte;
};

} // namespace bridge::wired

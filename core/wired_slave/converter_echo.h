#pragma once

#include "base/bytes.h"
#include "base/time.h"

#include <deque>

namespace bridge::wired {

/// Some level converters give back what the master port sends. An echo can still be on its way when the next frame
/// goes out.
class ConverterEcho {
public:
    void beginFrame(Instant now);
    /// `leftAt` is when the wire will have carried them.
    void noteSent(ByteView bytes, Instant leftAt);
    /// An answer can start like the request, so what matches is held until that is clear.
    Bytes remove(ByteView received);

private:
    struct Sent {
        Bytes frame;
        Instant leftAt;
    };

    std::deque<Sent> m_sent;
    std::size_t m_echoed = 0;
};

} // namespace bridge::wired

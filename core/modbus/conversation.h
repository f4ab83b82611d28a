#pragma once

#include "modbus/registers.h"

namespace bridge::modbus {

struct Counters {
    std::uint64_t requests = 0;
    /// Those that were answered with an exception.
    std::uint64_t refused = 0;
    Deadline lastRequest;
};

/// One Modbus TCP connection: frames in, frames out. It can only read.
class Conversation {
public:
    /// After this, the start of a frame is forgotten if a whole read follows: that is the master's next try.
    static constexpr Duration LongestPause = 2s;

    Conversation(const meterdb::Receiver& receiver, Form form, Counters& counters)
        : m_receiver(receiver), m_form(form), m_counters(counters)
    {
    }

    /// The answers to the requests that these bytes complete.
    Bytes receive(ByteView bytes, Instant now);
    /// What came was no Modbus TCP. Nothing shows where the next frame starts, so the connection must be closed.
    bool isOutOfStep() const { return m_isOutOfStep; }

private:
    Bytes answer(Byte unit, ByteView request, Instant now);
    Bytes refuse(Byte function, Byte exception);

    const meterdb::Receiver& m_receiver;
    Form m_form;
    Counters& m_counters;
    Bytes m_unfinished;
    Instant m_lastHeard;
    bool m_isOutOfStep = false;
};

} // namespace bridge::modbus

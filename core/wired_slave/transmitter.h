#pragma once

#include "wired_slave/session.h"

namespace bridge::wired {

/// The timing of answers on a serial port. Bytes go to the driver only a little ahead of the wire,
/// because a USB adapter cannot take back what it holds when the master sends a break.
class Transmitter {
public:
    static constexpr Duration Lead = 100ms;

    /// To be done in this order.
    struct Actions {
        std::optional<bool> setBreak;
        Bytes bytes;
    };
    struct Input {
        /// What the master sent, without our own echo.
        Bytes bytes;
        /// The answer is over: discard what the driver still holds.
        bool isBreak = false;
    };

    void setBaud(BaudRate baud) { m_baud = baud; }

    /// Every byte from the port passes through here first.
    Input filter(ByteView received, Instant now);
    void queue(const Answer& answer);
    Actions poll(Instant now);
    Deadline deadline() const;
    /// The last byte has left, so the baud rate may change.
    bool isIdle() const { return !deadline(); }

private:
    BaudRate m_baud;
    Instant m_lastFromMaster;
    Bytes m_unsent;
    bool m_breakFirst = false;
    Deadline m_breakEnd;
    /// When the wire will have carried all that the driver was given.
    Deadline m_wireFree;
    /// Sent, and perhaps coming back; how much of it has; and until when it may.
    Bytes m_echo;
    std::size_t m_echoed = 0;
    Instant m_echoEnd;
};

} // namespace bridge::wired

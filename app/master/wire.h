#pragma once

#include "base/files.h"
#include "config/port_spec.h"
#include "wired_slave/frame_reader.h"

namespace bridge::app {

/// A wired master's end of a bus, over TCP, UDP or a serial port. It blocks.
class MasterWire {
public:
    struct Reply {
        enum class Kind {
            Silence,
            Acknowledged,
            Data,
            /// It starts as a frame does, but is cut short or fails its checksum.
            BadFrame,
            /// Bytes that start no frame, or more than one reply.
            Collision,
        };
        Kind kind = Kind::Silence;
        wired::Frame frame;
    };

    /// `patience` is the wait for an answer's first byte; without it, what suits the port.
    static Result<MasterWire> open(const config::PortSpec& spec, std::optional<Duration> patience);

    /// `listensOn` waits after an ACK for a second one, from a slower slave that matched too.
    Reply ask(const wired::Frame& request, bool listensOn = false);
    bool isConnected() const { return m_isConnected; }

private:
    MasterWire(Descriptor device, Duration patience, std::optional<BaudRate> baud);
    Bytes readFor(Duration patience);

    Descriptor m_device;
    Duration m_patience;
    std::optional<BaudRate> m_baud;
    bool m_isConnected = true;
};

} // namespace bridge::app

#pragma once

#include "base/files.h"
#include "config/port_spec.h"
#include "wired_slave/frame_reader.h"

#include <memory>

class QIODevice;

namespace bridge::app {

/// A wired master's end of a bus, over TCP or a serial port. It blocks.
class MasterWire {
public:
    struct Reply {
        enum class Kind { Silence, Acknowledged, Data, Garbled };
        Kind kind = Kind::Silence;
        wired::Frame frame;
    };

    /// `patience` is the wait for an answer's first byte; without it, what suits the port.
    static Result<MasterWire> open(const config::PortSpec& spec, std::optional<Duration> patience);

    MasterWire(MasterWire&&) noexcept;
    MasterWire& operator=(MasterWire&&) noexcept;
    ~MasterWire();

    /// `listensOn` waits after an ACK for a second one, from a slower slave that matched too.
    Reply ask(const wired::Frame& request, bool listensOn = false);
    bool isConnected() const;

private:
    MasterWire();
    Bytes readFor(Duration patience);

    std::unique_ptr<QIODevice> m_device;
    Duration m_patience{};
    std::optional<BaudRate> m_baud;
};

} // namespace bridge::app

#pragma once

#include "base/result.h"
#include "base/time.h"

#include <cstdint>

namespace bridge::config {

/// A wired M-Bus port as the user names it: serial:DEV, pty:LINK, tcp: or udp:HOST:PORT, with options after commas.
struct PortSpec {
    enum class Kind { Serial, Pty, Tcp, Udp };
    enum class Role { Slave, Master, Reader };

    Kind kind = Kind::Serial;
    /// The device, link or host.
    std::string place;
    std::uint16_t port = 0;
    bool admin = false;
    std::optional<BaudRate> baud;
    /// As it was given, without options.
    std::string name;

    static Result<PortSpec> parse(std::string_view text, Role role);
    bool isOnNetwork() const { return kind == Kind::Tcp || kind == Kind::Udp; }
};

} // namespace bridge::config

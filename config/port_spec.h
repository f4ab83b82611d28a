#pragma once

#include "base/result.h"
#include "base/time.h"
#include "config/address_list.h"

#include <vector>

#include <cstdint>

namespace bridge::config {

struct WebOptions {
    std::string certificateFile;
    std::string keyFile;
    /// The appliance makes its own certificate.
    bool isSelfSigned = false;
    bool allowsPlainHttp = false;
    /// By which browsers may call it, beside its addresses and this machine's name.
    std::vector<std::string> hostNames;
    /// Whose word is believed for who their callers are.
    AddressList proxies;

    bool usesTls() const { return isSelfSigned || !certificateFile.empty(); }
};

/// A port as the user names it: serial:DEV, pty:LINK, tcp: or udp:HOST:PORT, with options after commas.
struct PortSpec {
    enum class Kind { Serial, Pty, Tcp, Udp };
    enum class Role { Slave, Master, Reader, Modbus, Web, Forward };

    Kind kind = Kind::Serial;
    /// The device, link or host.
    std::string place;
    std::uint16_t port = 0;
    bool admin = false;
    /// Modbus sends the low word of a number first.
    bool swapsWords = false;
    /// Its slots have the further values in the place of the main ones.
    bool hasFurtherValues = false;
    std::optional<BaudRate> baud;
    WebOptions web;
    /// As it was given, without options.
    std::string name;
    /// The same with them.
    std::string text;
    /// Whatever keeps it from listening is tried again, instead of stopping the start.
    bool mayWait = false;

    static Result<PortSpec> parse(std::string_view text, Role role);
    bool isOnNetwork() const { return kind == Kind::Tcp || kind == Kind::Udp; }
};

/// HOST:PORT as a URL has it, with an IPv6 address in brackets.
std::string hostAndPort(const std::string& host, std::uint16_t port);

} // namespace bridge::config

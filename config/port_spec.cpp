#include "config/port_spec.h"

#include "base/text.h"
#include "config/setting_values.h"

#include <algorithm>

namespace bridge::config {
namespace {

std::string_view allowedPorts(PortSpec::Role role)
{
    switch (role) {
    case PortSpec::Role::Slave: return "serial:DEV, pty:LINK, tcp:HOST:PORT[,admin], udp:HOST:PORT";
    case PortSpec::Role::Master: return "serial:DEV[,baud=N]";
    case PortSpec::Role::Modbus: return "tcp:HOST:PORT[,swap][,further]";
    case PortSpec::Role::Web:
        return "tcp:HOST:PORT[,cert=FILE,key=FILE][,self-signed][,plain-http][,name=HOST]...[,proxy=ADDRESS]...";
    case PortSpec::Role::Forward: return "tcp:HOST:PORT";
    default: return "tcp:HOST:PORT, udp:HOST:PORT, serial:DEV[,baud=N]";
    }
}

Result<> readHostAndPort(std::string_view text, PortSpec& spec)
{
    const auto colon = text.rfind(':');
    const auto port = parseInteger(colon == std::string_view::npos ? text : text.substr(colon + 1));
    if (!port || *port < 0 || *port > 65535)
        return failure("it needs a port number up to 65535");
    std::string_view host = colon == std::string_view::npos ? "" : text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']'))
        host = host.substr(1, host.size() - 2);
    spec.place = host.empty() ? "127.0.0.1" : host;
    spec.port = static_cast<std::uint16_t>(*port);
    return {};
}

Result<> readWebOption(std::string_view option, WebOptions& web)
{
    const std::string value(option.substr(option.find('=') + 1));
    if (option == "plain-http")
        web.allowsPlainHttp = true;
    else if (option == "self-signed")
        web.isSelfSigned = true;
    else if (option.starts_with("cert="))
        web.certificateFile = value;
    else if (option.starts_with("key="))
        web.keyFile = value;
    else if (option.starts_with("name="))
        web.hostNames.push_back(lowered(value));
    else if (option.starts_with("proxy="))
        return web.proxies.add(value);
    else
        return failure("it has no option {}", excerpt(option));
    return {};
}

Result<> checkWebOptions(const PortSpec& spec)
{
    const auto parts = split(spec.place, '.');
    const bool isLoopback =
        spec.place == "localhost" || spec.place == "::1" || (parts[0] == "127" && std::ranges::all_of(parts, isDigits));
    if (spec.web.certificateFile.empty() != spec.web.keyFile.empty())
        return failure("TLS needs both cert= and key=");
    if (!isLoopback && !spec.web.usesTls() && !spec.web.allowsPlainHttp)
        return failure("the password and keys would cross the network unencrypted; give self-signed, cert= and key=, "
                       "or plain-http on "
                       "a network that you trust");
    return {};
}

Result<> readPortOption(std::string_view option, PortSpec::Role role, PortSpec& spec)
{
    if (role == PortSpec::Role::Web)
        return readWebOption(option, spec.web);
    if (option == "admin" && spec.kind == PortSpec::Kind::Tcp && role == PortSpec::Role::Slave) {
        spec.admin = true;
        return {};
    }
    if ((option == "swap" || option == "further") && role == PortSpec::Role::Modbus) {
        (option == "swap" ? spec.swapsWords : spec.hasFurtherValues) = true;
        return {};
    }
    if (option == "admin" && spec.kind == PortSpec::Kind::Udp)
        return failure("a UDP port only ever reads, because a sender can be forged");
    if (!option.starts_with("baud=") || spec.kind != PortSpec::Kind::Serial)
        return failure("it has no option {}", excerpt(option));
    if (role == PortSpec::Role::Slave)
        return failure("slave ports follow the setting 'baud'");
    const auto baud = parseValue(rowOf(Setting::Baud), option.substr(5));
    if (!baud)
        return failure(baud);
    spec.baud = BaudRate{static_cast<int>(std::get<std::int64_t>(*baud))};
    return {};
}

Result<PortSpec> readPort(std::string_view text, PortSpec::Role role)
{
    const auto parts = split(text, ',');
    const auto colon = parts[0].find(':');
    const std::string_view kind = parts[0].substr(0, colon);
    const std::string_view place = colon == std::string_view::npos ? "" : parts[0].substr(colon + 1);
    PortSpec spec{.place = std::string(place), .name = std::string(parts[0]), .text = std::string(text)};
    if (kind != "tcp" &&
        (role == PortSpec::Role::Modbus || role == PortSpec::Role::Web || role == PortSpec::Role::Forward))
        return failure("it must be a TCP port");
    if ((kind == "tcp" || kind == "udp") && role != PortSpec::Role::Master) {
        spec.kind = kind == "tcp" ? PortSpec::Kind::Tcp : PortSpec::Kind::Udp;
        if (const auto read = readHostAndPort(place, spec); !read)
            return failure(read);
    } else if (kind == "pty" && role == PortSpec::Role::Slave) {
        spec.kind = PortSpec::Kind::Pty;
    } else if (kind != "serial") {
        return failure("there is no such kind of port");
    }
    if (role == PortSpec::Role::Forward && spec.port == 0)
        return failure("it needs the port that the other appliance listens on");
    if (spec.place.empty())
        return failure("it needs a path after the colon");
    for (const std::string_view option : std::span(parts).subspan(1))
        if (const auto read = readPortOption(trimmed(option), role, spec); !read)
            return failure(read);
    return (role == PortSpec::Role::Web ? checkWebOptions(spec) : Result<>()).map([&] { return spec; });
}

} // namespace

Result<PortSpec> PortSpec::parse(std::string_view text, Role role)
{
    auto spec = readPort(trimmed(text), role);
    if (!spec)
        return failure("bad port '{}': {}; allowed: {}", printable(text), spec.error(), allowedPorts(role));
    return spec;
}

std::string hostAndPort(const std::string& host, std::uint16_t port)
{
    return contains(host, ":") ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

} // namespace bridge::config

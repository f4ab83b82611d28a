#pragma once

#include "base/bytes.h"

#include <array>
#include <string>

namespace bridge::config {

/// A radio, a port or a destination.
struct Connection {
    /// In the order in which they are opened. The values are in the store.
    enum class Kind : Byte { Master, Slave, Radio, Modbus, Forward, Broker, Count };

    Kind kind = Kind::Radio;
    /// As the flag of that kind takes it.
    std::string entry;
    /// Only for a broker.
    std::string user = {};
    std::string password = {};

    bool isDestination() const { return kind >= Kind::Forward; }
    bool isNamedAs(const Connection& other) const { return kind == other.kind && entry == other.entry; }
    bool operator==(const Connection&) const = default;
};

inline std::string_view nameOf(Connection::Kind kind)
{
    constexpr std::array<std::string_view, 6> Names{"master", "slave", "radio", "modbus", "forward", "broker"};
    return Names.at(static_cast<std::size_t>(kind));
}

} // namespace bridge::config

#include "app/appliance/connection_plan.h"

#include "app/radios/radio.h"
#include "app/system/qt_text.h"
#include "base/text.h"

#include <QHostAddress>
#include <QRegularExpression>

namespace bridge::app {
namespace {

using config::PortSpec;
using Carrier = wmbus::RadioKind::Transport;
using Use = Connection::Kind;

/// The port that it listens on, or the serial device that it opens.
std::optional<PortSpec> localEndOf(const Connection& connection)
{
    const auto given = [](const Result<PortSpec>& port) { return port ? std::optional(*port) : std::nullopt; };
    if (connection.kind != Use::Radio)
        return connection.isDestination() ? std::nullopt : given(portOf(connection));
    const auto radio = Radio::parse(connection.entry);
    if (radio && radio->kind->transport == Carrier::Port)
        return given(PortSpec::parse(radio->name(), PortSpec::Role::Reader));
    if (radio && radio->kind->transport == Carrier::Serial && !radio->isBridged())
        return PortSpec{.place = radio->place};
    return std::nullopt;
}

std::string claimOf(const PortSpec& port)
{
    std::error_code absent;
    if (port.isOnNetwork())
        return fmt::format("{} port {}", port.kind == PortSpec::Kind::Udp ? "UDP" : "TCP", port.port);
    return std::filesystem::weakly_canonical(port.place, absent);
}

/// What no other connection can have beside it.
std::vector<std::string> claimsOf(const Connection& connection)
{
    std::vector<std::string> claims;
    if (const auto port = localEndOf(connection))
        claims.push_back(claimOf(*port));
    if (connection.kind == Use::Master || connection.kind == Use::Broker)
        claims.emplace_back(connection.kind == Use::Master ? "the master port" : "the broker");
    else if (connection.kind == Use::Forward)
        claims.push_back(connection.entry);
    else if (const auto radio = Radio::parse(connection.entry); radio && claims.empty())
        claims.push_back(radio->name() + radio->option("device"));
    return claims;
}

Result<> checkStorableRadio(const std::string& entry)
{
    return Radio::parse(entry).and_then([](const wmbus::RadioSpec& radio) -> Result<> {
        const Carrier carrier = radio.kind->transport;
        if (carrier == Carrier::None || carrier == Carrier::File ||
            (carrier == Carrier::Process && radio.kind->command == nullptr))
            return failure("only the config file can name a radio of the kind {}", radio.kind->name);
        return {};
    });
}

Result<> checkStorablePort(const PortSpec& port)
{
    static const QRegularExpression SerialDevice(
        R"(\A/dev/(tty[A-Za-z]+\d+|serial\d|wmbus-[a-z0-9]+|serial/by-(id|path)/[^/.][^/]*)\z)");
    if (!port.isOnNetwork() && (port.kind == PortSpec::Kind::Pty || !SerialDevice.match(toQt(port.place)).hasMatch()))
        return failure("{} is no serial device such as /dev/ttyUSB0; only the config file can name another path",
                       printable(port.place));
    // Looking a name up would hold up the bus.
    if (port.isOnNetwork() && (port.port == 0 || QHostAddress(toQt(port.place)).isNull()))
        return failure("it needs an address to listen on, such as 0.0.0.0, and a port from 1 to 65535");
    return {};
}

} // namespace

Result<PortSpec> portOf(const Connection& connection)
{
    using Role = PortSpec::Role;
    const std::map<Connection::Kind, Role> roles{{Use::Master, Role::Master},
                                                 {Use::Slave, Role::Slave},
                                                 {Use::Modbus, Role::Modbus},
                                                 {Use::Forward, Role::Forward}};
    return PortSpec::parse(connection.entry, roles.at(connection.kind));
}

Result<> checkStorable(const Connection& connection)
{
    constexpr std::size_t LongestText = 256;
    for (const std::string& text : {connection.entry, connection.user, connection.password})
        if (text.size() > LongestText || printable(text) != text)
            return failure("an entry, a user and a password are each up to {} characters of plain text", LongestText);
    if (connection.kind != Use::Broker && !(connection.user + connection.password).empty())
        return failure("only a broker has a user and a password");
    if (connection.user.empty() && !connection.password.empty())
        return failure("a password needs a user");
    const auto nothing = [](const auto&) {};
    const Result<> read = connection.kind == Use::Broker  ? config::BrokerSpec::parse(connection.entry).map(nothing)
                          : connection.kind == Use::Radio ? checkStorableRadio(connection.entry)
                                                          : portOf(connection).map(nothing);
    const auto port = localEndOf(connection);
    return read && port ? checkStorablePort(*port) : read;
}

std::string exposureOf(const Connection& connection)
{
    const std::string place(split(connection.entry, ',')[0]);
    if (connection.kind == Use::Slave) {
        const auto port = portOf(connection);
        return port && (port->admin || !port->isOnNetwork()) ? "slave " + place : "";
    }
    const auto radio = Radio::parse(connection.entry);
    return connection.isDestination() || (radio && radio->isBridged()) ? place : "";
}

std::vector<PlannedConnection> planConnections(const config::RunOptions& options, const std::vector<Connection>& stored)
{
    std::vector<PlannedConnection> plan;
    const auto lock = [&](Connection::Kind kind, const std::vector<PortSpec>& ports) {
        for (const PortSpec& port : ports)
            plan.push_back({{kind, port.text}, true});
    };
    if (options.master)
        lock(Use::Master, {*options.master});
    lock(Use::Slave, options.slaves);
    lock(Use::Modbus, options.modbus);
    lock(Use::Forward, options.forward);
    for (const std::string& radio : options.radios)
        plan.push_back({{Use::Radio, std::string(trimmed(radio))}, true});
    if (const auto& broker = options.mqtt.broker)
        plan.push_back(
            {{Use::Broker, broker->name() + (broker->announces ? ",discovery" : ""), options.mqtt.user}, true});

    std::map<std::string, std::string> owners;
    if (options.web)
        owners[claimOf(*options.web)] = "the web page";
    for (const Connection& connection : stored) {
        const Result<> storable = checkStorable(connection);
        plan.push_back({connection, false, storable ? "" : storable.error()});
    }
    for (PlannedConnection& one : plan) {
        const auto claims = one.obstacle.empty() ? claimsOf(one) : std::vector<std::string>();
        for (const std::string& claim : claims)
            if (!one.isLocked && owners.contains(claim))
                one.obstacle = fmt::format("{} is taken already, by {}", claim, owners[claim]);
        for (const std::string& claim : claims)
            if (one.obstacle.empty())
                owners.emplace(claim, one.entry);
    }
    std::ranges::stable_sort(plan, {}, &Connection::kind);
    return plan;
}

config::MqttOptions mqttOptionsOf(const PlannedConnection& broker, config::MqttOptions fromConfigFile)
{
    if (broker.isLocked)
        return fromConfigFile;
    fromConfigFile.broker = config::BrokerSpec::parse(broker.entry).value();
    fromConfigFile.user = broker.user;
    fromConfigFile.password = broker.password;
    fromConfigFile.passwordFile.clear();
    return fromConfigFile;
}

} // namespace bridge::app

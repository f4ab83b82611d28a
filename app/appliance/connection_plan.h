#pragma once

#include "config/config_file.h"
#include "config/connection.h"

namespace bridge::app {

using config::Connection;

struct PlannedConnection : Connection {
    /// A flag or the config file gives it.
    bool isLocked = false;
    /// Why a stored one is not opened.
    std::string obstacle = {};
};

/// Those of the flags and the config file, and the stored ones, in the order in which they are opened.
std::vector<PlannedConnection> planConnections(const config::RunOptions& options,
                                               const std::vector<Connection>& stored);

/// Whether the page or a backup may name it. Neither may name a program or a file.
Result<> checkStorable(const Connection& connection);
/// What it opens to others: a host that gets our data, or a port that shows the keys. Empty if there is neither.
std::string exposureOf(const Connection& connection);

/// Of one that is not a radio or a broker.
Result<config::PortSpec> portOf(const Connection& connection);
/// A stored broker gets what else the config file has under [mqtt], but not its login.
config::MqttOptions mqttOptionsOf(const PlannedConnection& broker, config::MqttOptions fromConfigFile);

} // namespace bridge::app

#pragma once

#include "app/appliance/appliance.h"
#include "app/operations/status.h"

namespace bridge::app {

/// Publishes the main values, and keeps trying while the broker does not take them.
std::unique_ptr<Outlet> openMqttOutlet(const config::MqttOptions& options, Appliance& appliance);

} // namespace bridge::app

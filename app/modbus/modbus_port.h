#pragma once

#include "app/appliance/stored_receiver.h"
#include "app/operations/status.h"
#include "config/port_spec.h"

namespace bridge::app {

Result<std::unique_ptr<Outlet>> openModbusPort(const config::PortSpec& spec, StoredReceiver& stored);

} // namespace bridge::app

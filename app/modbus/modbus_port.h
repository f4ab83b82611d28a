#pragma once

#include "app/operations/status.h"

namespace bridge::app {

Result<std::unique_ptr<Outlet>> openModbusPort(const config::PortSpec& spec, StoredReceiver& stored);

} // namespace bridge::app

#pragma once

#include "app/operations/operations.h"
#include "config/port_spec.h"

namespace bridge::app {

/// The web page, and the API under /api/v1/ that it and scripts use.
Result<std::unique_ptr<Outlet>> openWebOutlet(const config::PortSpec& spec, const OperationTarget& target);
/// Whether its certificate files, if it names any, can be used.
Result<> checkWebFiles(const config::WebOptions& web);

} // namespace bridge::app

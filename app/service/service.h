#pragma once

#include "config/config_file.h"

namespace bridge::app {

/// Runs the appliance until a signal ends it.
Result<> runService(const config::RunOptions& options);

} // namespace bridge::app

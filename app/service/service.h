#pragma once

#include "config/config_file.h"

namespace bridge::app {

/// Runs the appliance until a signal ends it.
Result<> runService(const config::RunOptions& options);
/// What can be told beforehand that would keep it from starting, or its page from showing.
Result<> checkService(const config::RunOptions& options);

} // namespace bridge::app

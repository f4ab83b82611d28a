#pragma once

#include "config/setting_values.h"

namespace bridge::app {

/// The flags --manufacturer and --medium; either may be empty. Water, heat and cooling mean each of their kinds,
/// and a code means itself alone.
Result<config::InstallFilter> parseMeterFilter(const std::string& manufacturer, const std::string& medium);

} // namespace bridge::app

#pragma once

#include "app/radios/device_list.h"

namespace bridge::app {

/// Why this system's rtl_sdr is of no use with that device, and the remedy; empty if nothing is known against it.
std::string stickWarning(const AttachedDevice& device);

} // namespace bridge::app

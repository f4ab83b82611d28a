#pragma once

#include "config/display_spec.h"
#include "lcd_ui/picture.h"

namespace bridge::app {

/// The I2C writes for a whole frame. Each frame sets the controller up anew, which mends one that has lost its power.
std::vector<Bytes> oledWrites(const config::DisplaySpec& display, const lcd::Picture& picture);

/// This blocks, for a tenth of a second at 100 kHz.
Result<> showOnOled(const config::DisplaySpec& display, const lcd::Picture& picture);

} // namespace bridge::app

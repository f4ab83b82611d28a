#pragma once

#include "base/bytes.h"
#include "base/result.h"

namespace bridge::config {

/// A 128 by 64 OLED on an I2C bus: CONTROLLER:DEV[,address=HEX][,flip]
struct DisplaySpec {
    enum class Controller { Ssd1306, Ssd1309, Sh1106 };

    Controller controller = Controller::Ssd1306;
    std::string bus;
    Byte address = 0x3C;
    /// It is mounted upside down.
    bool isFlipped = false;

    static Result<DisplaySpec> parse(std::string_view text);
};

} // namespace bridge::config

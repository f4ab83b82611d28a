#pragma once

#include "app/control/json.h"
#include "lcd_ui/screen.h"

namespace bridge::app {

/// A screen on its way through the control socket.
QJsonObject toJson(const lcd::Screen& screen);
lcd::Screen screenFromJson(const QJsonObject& object);

} // namespace bridge::app

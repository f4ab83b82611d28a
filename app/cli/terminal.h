#pragma once

#include "app/control/client.h"

namespace bridge::app {

/// Shows the running appliance's panel on this terminal until the user quits or the appliance goes away.
/// Either way the terminal is left as it was found.
Result<> runTerminalPanel(ControlClient& appliance);

} // namespace bridge::app

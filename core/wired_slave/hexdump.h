#pragma once

#include "wmbus/reception.h"

namespace bridge::wired {

/// One line of the CMeX50's hexdump, without its line end.
std::string hexdumpLine(const wmbus::Reception& reception, bool withTelegram);

} // namespace bridge::wired

#pragma once

#include "meterdb/meters/meter.h"

namespace bridge::meterdb {

/// What an installer wants to know of a meter's key.
enum class KeyState { Untested, NotNeeded, Opens, Wrong, Missing, Count };

KeyState keyStateOf(const Meter& meter);
/// What `key` makes of the meter's last telegram, or else of the kept one.
KeyState keyStateWith(const Meter& meter, const Key& key);
std::string_view nameOf(KeyState state);

} // namespace bridge::meterdb

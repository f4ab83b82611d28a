#pragma once

#include "config/settings.h"
#include "meterdb/meter.h"
#include "meterdb/outcome.h"

/// The rules for which of a meter's telegrams is kept.
namespace bridge::meterdb {

bool servesContainer(const Meter& meter, const config::Settings& settings);
/// CI 79 or 69 of an unknown format, while `icf` says to ignore them.
bool isIgnoredCompact(const wmbus::Decoded& decoded, const config::Settings& settings);

/// Offers a new telegram to an installed meter.
Outcome keep(Meter& meter, wmbus::Reception reception, wmbus::Decoded decoded, Moment moment,
             const config::Settings& settings);

/// Tells a kept telegram what other keys or formats make of it.
void reinterpret(Meter& meter, Reading& reading, wmbus::Decoded decoded);

/// Leaves one reading, or one of each layout in a stable order.
void trimReadings(Meter& meter);

} // namespace bridge::meterdb

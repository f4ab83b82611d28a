#pragma once

#include "meterdb/hearing/trust.h"
#include "meterdb/meters/outcome.h"

/// The rules for which of a meter's telegrams is kept.
namespace bridge::meterdb {

/// A telegram, and what it turned out to be.
struct Arrival {
    wmbus::Reception reception;
    Moment moment;
    wmbus::Decoded decoded;
};

/// CI 79 or 69 of an unknown format, while `icf` says to ignore them.
bool isIgnoredCompact(const wmbus::Decoded& decoded, const config::Settings& settings);

/// Offers a new telegram to an installed meter. Where the meter tells its values' age, `isOvertaken` is called with the
/// time of the new ones, before the old ones go.
Outcome keep(Meter& meter, Arrival arrival, const Evidence& evidence, const config::Settings& settings,
             const std::function<void(Instant)>& isOvertaken);

/// Tells a kept telegram what other keys or formats make of it.
void reinterpret(Meter& meter, Reading& reading, wmbus::Decoded decoded, const Evidence& evidence, Instant now);

/// Of the readings that are still believed, leaves one, or one of each layout in a stable order; and behind
/// them, as superseded, those that main values still come from. `judgesNewest`: its totals are first held against
/// the others'.
void trimReadings(Meter& meter, bool judgesNewest = false);

} // namespace bridge::meterdb

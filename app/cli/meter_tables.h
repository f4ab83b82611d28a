#pragma once

#include "app/control/client.h"

namespace bridge::app {

/// With a line of progress. A stopped appliance's store is free again before anything is printed.
Result<std::vector<MeterView>> fetchMeters(const std::string& state, bool withKeys, std::optional<Date> at = {},
                                           std::uint16_t within = 0);

void printMeterList(const std::vector<MeterView>& meters);
/// For each radio, how many meters it hears, and which no other does.
void printCoverage(const std::vector<MeterView>& meters);
void printMeter(const MeterDetails& details);
void printReadings(const MeterDetails& details);
void printMainValues(const MeterView& meter);
/// What a master would get from the meter, in a few words.
std::string describeStatus(const MeterView& meter);

} // namespace bridge::app

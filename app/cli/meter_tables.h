#pragma once

#include "app/control/client.h"

namespace bridge::app {

/// With a line of progress.
Result<std::vector<MeterView>> fetchMeters(ControlClient& client, bool withKeys, std::optional<Date> at = {});

void printMeterList(const std::vector<MeterView>& meters);
void printMeter(const MeterDetails& details);
void printReadings(const MeterDetails& details);
/// What a master would get from the meter, in a few words.
std::string describeStatus(const MeterView& meter);

} // namespace bridge::app

#pragma once

#include "app/control/json.h"

namespace bridge::app {

void printMeterList(const QJsonArray& meters, bool showKeys);
void printMeter(const QJsonObject& meter);
void printReadings(const QJsonValue& meter);
/// What a master would get from the meter, in a few words.
std::string describeStatus(const QJsonValue& meter);

} // namespace bridge::app

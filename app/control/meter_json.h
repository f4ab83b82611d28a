#pragma once

#include "app/control/json.h"
#include "meterdb/draft.h"
#include "meterdb/meter_name.h"

namespace bridge::app {

/// A row of `meters list --json`. Scripts rely on these fields: add, but do not rename.
QJsonObject describeMeter(const meterdb::Receiver& receiver, const meterdb::MeterHandle& handle, Instant now,
                          bool showKey);
/// Each kept telegram, with its values.
QJsonArray describeReadings(const meterdb::Meter& meter, const meterdb::Serving& serving);

/// The fields of a meter's setup, as text that a user typed or that `describeMeter` gave. "none" removes a value.
Result<meterdb::MeterEdit> readMeterEdit(const QJsonObject& fields);

} // namespace bridge::app

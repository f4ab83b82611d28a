#pragma once

#include "wmbus/records/records.h"

namespace bridge::wmbus {

/// Whether the records say what a device of this medium is there to tell. A clock, a serial number or a maker's
/// block does not; error flags do for a smoke alarm, but not for a water meter.
bool holdsMeasurement(const RecordList& list, Byte medium);

} // namespace bridge::wmbus

#pragma once

#include "meterdb/store/database.h"
#include "meterdb/store/salvage.h"

namespace bridge::meterdb {

/// Reads a store or backup of release 1.0.0, which had a table for each thing and a checksum only on telegrams.
/// A row that cannot be read costs that row.
Recovered readVersion1(Database& database);

} // namespace bridge::meterdb

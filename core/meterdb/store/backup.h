#pragma once

#include "meterdb/store/salvage.h"

/// A backup is one file with the rows of the setup and of the readings, so the same code reads a store's files too.
namespace bridge::meterdb {

Result<Bytes> toBackup(Snapshot snapshot);
/// Of a damaged file, what is left. It fails only if that is nothing.
Result<Recovered> fromBackup(ByteView backup);

} // namespace bridge::meterdb

#pragma once

#include "meterdb/store/salvage.h"

#include <deque>

/// A backup is one file with the rows of the setup and of the readings, so the same code reads a store's files too.
namespace bridge::meterdb {

/// Gathers a backup part by part, as rows, which take a third of the memory of the meters that they stand for.
class BackupWriter {
public:
    /// Leaves of `part` only what is the same for all parts.
    void take(Snapshot& part);
    Result<Bytes> finish(const SavedClock& clock) &&;

private:
    std::deque<Bytes> m_parts;
};

Result<Bytes> toBackup(Snapshot snapshot);
/// Of a damaged file, what is left. It fails only if that is nothing.
Result<Recovered> fromBackup(ByteView backup);

} // namespace bridge::meterdb

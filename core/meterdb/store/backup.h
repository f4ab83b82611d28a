#pragma once

#include "meterdb/store/database.h"
#include "meterdb/store/salvage.h"

/// A backup is one file with the rows of the setup and of the readings, so the same code reads a store's files too.
/// The ledger's rows are appended to it.
namespace bridge::meterdb {

/// Makes a backup part by part, so that a long list is held only once more.
class BackupWriter {
public:
    explicit BackupWriter(std::size_t meters) : m_meters(meters) {}

    /// Leaves of `part` only what is the same for all parts. Its clock must be the present one.
    Result<> take(Snapshot& part);
    /// Of all that was taken.
    ByteView bytes() const { return m_bytes; }

private:
    std::size_t m_meters;
    std::optional<Database> m_database;
    ByteView m_bytes;
};

Result<Bytes> toBackup(Snapshot snapshot);
/// Of a damaged file, what is left. It fails only if that is nothing.
Result<Recovered> fromBackup(ByteView backup);

} // namespace bridge::meterdb

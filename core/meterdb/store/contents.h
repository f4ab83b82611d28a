#pragma once

#include "meterdb/state/store_job.h"
#include "meterdb/store/row.h"

/// How the appliance's state becomes rows, and rows become state again.
namespace bridge::meterdb {

void writeRows(RowWriter& rows, const Setup& setup);
void writeRows(RowWriter& rows, const SetupUpdate& update);
void writeRows(RowWriter& rows, const Change& change);
void writeRows(RowWriter& rows, const Readings& readings);
void writeRows(RowWriter& rows, const ReadingsUpdate& update);
void writeRows(RowWriter& rows, const SavedClock& clock);

/// Rows must come in their order. Throws `StoreError` for an impossible one, and passes over a kind that it does
/// not know.
void readRow(const Row& row, Snapshot& into);

/// Both versions store a setting as the text that a user would type.
void readSetting(std::string_view name, std::string_view text, config::Settings& settings);
/// Both versions pack an entry's id and manufacturer so.
ExpectedId unpackExpectedId(std::uint64_t packed);

} // namespace bridge::meterdb

#pragma once

#include "base/cursor.h"

namespace bridge::wmbus {

constexpr Byte ManufacturerData = 0x0F;
constexpr Byte MoreRecordsFollow = 0x1F;
constexpr Byte IdleFiller = 0x2F;

/// A data record of EN 13757-3, as views into the payload.
struct Record {
    /// DIF to the last VIFE.
    ByteView header;
    /// With its length byte, if it has one.
    ByteView value;

    std::size_t size() const { return header.size() + value.size(); }
};

struct RecordList {
    std::vector<Record> records;
    /// What stands behind 0F or 1F, if either does.
    std::optional<ByteView> manufacturerData;
    bool moreFollow = false;
};

/// Nothing, if the header is cut off, too long, or starts with a DIF that is not a record's.
std::optional<ByteView> readRecordHeader(Cursor& in);
std::optional<ByteView> readRecordValue(Cursor& in, Byte dif);

/// Skips idle fillers. One or two stray bytes after the last record count as manufacturer data.
std::optional<RecordList> splitRecords(ByteView payload);

/// The records back to back, with manufacturer data behind 0F.
Bytes joinRecords(const RecordList& list);

/// The headers alone: what a compact frame leaves out, and what tells one layout from another.
Bytes formatOf(const RecordList& list);

} // namespace bridge::wmbus

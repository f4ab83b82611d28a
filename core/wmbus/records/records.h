#pragma once

#include "base/cursor.h"

namespace bridge::wmbus {

constexpr Byte ManufacturerData = 0x0F;
constexpr Byte MoreRecordsFollow = 0x1F;
constexpr Byte IdleFiller = 0x2F;

/// Which of a meter's values of one quantity a record holds, by its DIF and DIFEs.
struct Register {
    std::uint64_t storage = 0;
    std::uint32_t tariff = 0;
    std::uint32_t subunit = 0;
    /// 0 for a value as it is, then the maximum, the minimum, and the value during an error.
    Byte function = 0;
};

/// A data record of EN 13757-3, as views into the payload.
struct Record {
    /// DIF to the last VIFE.
    ByteView header;
    /// With its length byte, if it has one.
    ByteView value;

    std::size_t size() const { return header.size() + value.size(); }
    /// The header from its VIF on.
    ByteView vifs() const;
    Register whichRegister() const;
};

struct RecordList {
    std::vector<Record> records;
    /// What stands behind 0F or 1F, if either does.
    std::optional<ByteView> manufacturerData;
    bool moreFollow = false;
};

/// What follows a plain-text VIF.
struct PlainText {
    /// Last letter first, as it is sent.
    ByteView text;
    ByteView extensions;

    bool isPrintable() const;
};

/// Most meters send the text and then the VIFEs; the standard has the VIFEs first.
enum class TextOrder { WhicheverIsPrintable, TextFirst };

inline bool isPlainTextVif(Byte vif)
{
    return (vif & 0x7F) == 0x7C;
}
std::optional<PlainText> readPlainText(Cursor& in, Byte vif, TextOrder order = TextOrder::WhicheverIsPrintable);

/// Nothing, if the header is cut off, too long, or starts with a DIF that is not a record's.
std::optional<ByteView> readRecordHeader(Cursor& in, TextOrder order = TextOrder::WhicheverIsPrintable);
std::optional<ByteView> readRecordValue(Cursor& in, Byte dif);

/// Skips idle fillers. One or two stray bytes after the last record count as manufacturer data.
std::optional<RecordList> splitRecords(ByteView payload);

/// Text that is not printable shows that nobody can tell where its record ends.
bool hasUnprintableUnit(const RecordList& list);

/// The records back to back, with manufacturer data behind 0F.
Bytes joinRecords(const RecordList& list);

/// The headers alone: what a compact frame leaves out, and what tells one layout from another.
Bytes formatOf(const RecordList& list);

} // namespace bridge::wmbus

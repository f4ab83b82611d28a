#include "wmbus/records/records.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

constexpr Byte Extension = 0x80;

bool skipExtensions(Cursor& in, Byte first)
{
    constexpr int MostExtensions = 10;
    int count = 0;
    for (Byte last = first; (last & Extension) != 0; last = in.u8(), ++count)
        if (count == MostExtensions)
            return false;
    return in.ok();
}

std::optional<std::size_t> variableSize(Byte lvar)
{
    constexpr std::array<std::size_t, 7> LongBinary{16, 20, 24, 28, 32, 48, 64};
    if (lvar <= 0xBF)
        return lvar;
    if (lvar <= 0xEF)
        return lvar & 0x0F;
    return lvar <= 0xF6 ? std::optional(LongBinary[lvar - 0xF0]) : std::nullopt;
}

std::optional<PlainText> readTextAndExtensions(Cursor& in, Byte vif, bool textIsFirst)
{
    PlainText found;
    if (textIsFirst)
        found.text = in.take(in.u8());
    const ByteView start = in.rest();
    if (!skipExtensions(in, vif))
        return std::nullopt;
    found.extensions = in.since(start);
    if (!textIsFirst)
        found.text = in.take(in.u8());
    return in.ok() ? std::optional(found) : std::nullopt;
}

} // namespace

ByteView Record::vifs() const
{
    Cursor in(header);
    skipExtensions(in, in.u8());
    return in.rest();
}

Register Record::whichRegister() const
{
    Cursor in(header);
    Byte field = in.u8();
    Register found{.storage = field >> 6 & 1U, .function = static_cast<Byte>(field >> 4 & 3)};
    for (unsigned index = 0; (field & Extension) != 0; ++index) {
        field = in.u8();
        found.storage |= std::uint64_t{field & 0x0FU} << (1 + 4 * index);
        found.tariff |= (field >> 4 & 3U) << (2 * index);
        found.subunit |= (field >> 6 & 1U) << index;
    }
    return found;
}

bool PlainText::isPrintable() const
{
    // Latin-1, for units such as °C and m³.
    return std::ranges::all_of(text, [](Byte letter) { return (letter >= 0x20 && letter < 0x7F) || letter >= 0xA0; });
}

std::optional<PlainText> readPlainText(Cursor& in, Byte vif, TextOrder order)
{
    const auto fits = [&](bool textIsFirst) {
        Cursor trial = in;
        const auto found = readTextAndExtensions(trial, vif, textIsFirst);
        return found && !found->text.empty() && found->isPrintable();
    };
    return readTextAndExtensions(in, vif, order == TextOrder::TextFirst || fits(true) || !fits(false));
}

std::optional<ByteView> readRecordHeader(Cursor& in, TextOrder order)
{
    const ByteView start = in.rest();
    const Byte dif = in.u8();
    if ((dif & 0x0F) == 0x0F || !skipExtensions(in, dif))
        return std::nullopt;
    const Byte vif = in.u8();
    const bool isWhole = isPlainTextVif(vif) ? readPlainText(in, vif, order).has_value() : skipExtensions(in, vif);
    return isWhole ? std::optional(in.since(start)) : std::nullopt;
}

std::optional<ByteView> readRecordValue(Cursor& in, Byte dif)
{
    constexpr Byte Variable = 0x0D;
    constexpr std::array<std::size_t, 16> FixedSizes{0, 1, 2, 3, 4, 4, 6, 8, 0, 1, 2, 3, 4, 0, 6, 0};
    const ByteView start = in.rest();
    const auto size = (dif & 0x0F) == Variable ? variableSize(in.u8()) : FixedSizes[dif & 0x0F];
    if (!size)
        return std::nullopt;
    in.take(*size);
    return in.ok() ? std::optional(in.since(start)) : std::nullopt;
}

std::optional<RecordList> splitRecords(ByteView payload)
{
    constexpr std::size_t MostStrayBytes = 2;
    constexpr std::size_t UsualRecordCount = 16;
    RecordList list;
    list.records.reserve(UsualRecordCount);
    for (Cursor in(payload); !in.atEnd();) {
        if (in.skip(IdleFiller))
            continue;
        if (in.peek() == ManufacturerData || in.peek() == MoreRecordsFollow) {
            list.moreFollow = in.u8() == MoreRecordsFollow;
            list.manufacturerData = in.rest();
            break;
        }
        const ByteView start = in.rest();
        const auto header = readRecordHeader(in);
        const auto value = header ? readRecordValue(in, start[0]) : std::nullopt;
        if (!value) {
            if (list.records.empty() || start.size() > MostStrayBytes)
                return std::nullopt;
            list.manufacturerData = start;
            break;
        }
        list.records.push_back({*header, *value});
    }
    return list;
}

bool hasUnprintableUnit(const RecordList& list)
{
    return std::ranges::any_of(list.records, [](const Record& record) {
        Cursor in(record.vifs());
        const Byte vif = in.u8();
        return isPlainTextVif(vif) && !readPlainText(in, vif).value_or(PlainText()).isPrintable();
    });
}

Bytes joinRecords(const RecordList& list)
{
    const ByteView tail = list.manufacturerData.value_or(ByteView());
    std::size_t size = 1 + tail.size();
    for (const Record& record : list.records)
        size += record.size();
    Bytes joined;
    joined.reserve(size);
    for (const Record& record : list.records) {
        append(joined, record.header);
        append(joined, record.value);
    }
    if (!tail.empty()) {
        joined.push_back(ManufacturerData);
        append(joined, tail);
    }
    return joined;
}

Bytes formatOf(const RecordList& list)
{
    Bytes format;
    format.reserve(3 * list.records.size());
    for (const Record& record : list.records)
        append(format, record.header);
    return format;
}

} // namespace bridge::wmbus

#include "wmbus/makers/parts.h"

#include "base/text.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/records/dates.h"

namespace bridge::wmbus::makers {

bool isFrom(const MakerTelegram& in, Manufacturer maker, std::initializer_list<Byte> cis)
{
    return in.headers.link.manufacturer.sameMaker(maker) && in.bytes.size() > LinkHeaderSize &&
           isOneOf(in.bytes[LinkHeaderSize], cis);
}

std::optional<Date> dateOf(unsigned year, unsigned month, unsigned day)
{
    const Date date = std::chrono::year(static_cast<int>(year)) / std::chrono::month(month) / std::chrono::day(day);
    return date.ok() ? std::optional(date) : std::nullopt;
}

std::optional<Date> packedDate(std::uint32_t bits)
{
    return dateOf(2000 + (bits >> 9 & 0x3F), bits >> 5 & 0x0F, bits & 0x1F);
}

bool isBcd(ByteView bytes)
{
    return std::ranges::all_of(bytes, [](Byte pair) { return pair >> 4 <= 9 && (pair & 0x0F) <= 9; });
}

std::vector<std::string> alarmsIn(std::uint32_t bits, std::initializer_list<std::string_view> names)
{
    std::vector<std::string> set;
    for (const std::string_view name : names) {
        if ((bits & 1) != 0)
            set.emplace_back(name);
        bits >>= 1;
    }
    return set.empty() ? set : std::vector{"alarms: " + joined(set, ", ")};
}

RecordWriter& RecordWriter::number(std::initializer_list<Byte> header, std::uint32_t value)
{
    append(m_records, header);
    appendLittleEndian(m_records, value, *header.begin() & 7U);
    return *this;
}

RecordWriter& RecordWriter::copy(std::initializer_list<Byte> header, ByteView value)
{
    append(m_records, header);
    append(m_records, value);
    return *this;
}

RecordWriter& RecordWriter::date(std::initializer_list<Byte> header, std::optional<Date> date)
{
    return date ? number(header, encodeDate(*date)) : *this;
}

RecordWriter& RecordWriter::clock(std::optional<Date> date, unsigned hour, unsigned minute)
{
    constexpr std::chrono::year LastOfTypeF(2080);
    if (!date || date->year() > LastOfTypeF || hour > 23 || minute > 59)
        return *this;
    return number({0x04, 0x6D}, minute | hour << 8 | std::uint32_t{encodeDate(*date)} << 16);
}

} // namespace bridge::wmbus::makers

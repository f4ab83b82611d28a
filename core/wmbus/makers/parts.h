#pragma once

#include "base/time.h"
#include "wmbus/makers/maker_format.h"

#include <algorithm>

/// What the formats have in common.
namespace bridge::wmbus::makers {

/// From its three letters, for use at compile time.
constexpr Manufacturer makerNamed(std::string_view letters)
{
    return {static_cast<std::uint16_t>((letters[0] & 31) << 10 | (letters[1] & 31) << 5 | (letters[2] & 31))};
}

template <typename Value>
bool isOneOf(Value value, std::initializer_list<std::type_identity_t<Value>> allowed)
{
    return std::ranges::find(allowed, value) != allowed.end();
}

/// Whether the link header names this maker, and one of these CIs follows it at once.
bool isFrom(const MakerTelegram& in, Manufacturer maker, std::initializer_list<Byte> cis);

/// Bounds are the caller's to check, once, by the size.
inline std::uint32_t numberAt(ByteView bytes, std::size_t at, std::size_t size)
{
    return static_cast<std::uint32_t>(littleEndian(bytes.subspan(at, size)));
}

/// Nothing for a day that the calendar does not have.
std::optional<Date> dateOf(unsigned year, unsigned month, unsigned day);
/// Day, month and year since 2000 in 5, 4 and 6 bits. It is not the standard's type G.
std::optional<Date> packedDate(std::uint32_t bits);
/// Whether every nibble is a decimal digit.
bool isBcd(ByteView bytes);

/// The words for the bits that are set, lowest first; nothing if none is.
std::vector<std::string> alarmsIn(std::uint32_t bits, std::initializer_list<std::string_view> names);

class RecordWriter {
public:
    /// An integer of as many bytes as its DIF says.
    RecordWriter& number(std::initializer_list<Byte> header, std::uint32_t value);
    RecordWriter& copy(std::initializer_list<Byte> header, ByteView value);
    /// Left out without a date.
    RecordWriter& date(std::initializer_list<Byte> header, std::optional<Date> date);
    /// `04 6D`; left out unless it is a time that exists.
    RecordWriter& clock(std::optional<Date> date, unsigned hour, unsigned minute);

    Bytes done() { return std::move(m_records); }

private:
    Bytes m_records;
};

/// Standard integers are signed, so a count from here on would be served as a negative one.
constexpr std::uint32_t SignBit = 0x80000000;

} // namespace bridge::wmbus::makers

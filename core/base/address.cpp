#include "base/address.h"

#include "base/text.h"

#include <algorithm>

namespace bridge {

Result<MeterId> MeterId::parse(std::string_view text)
{
    // Spreadsheets drop leading zeros, and so do people.
    const auto bytes =
        !text.empty() && text.size() <= 8 ? fromHex(std::string(8 - text.size(), '0').append(text), "") : std::nullopt;
    if (!bytes)
        return failure("{} is not a meter id: an id has up to 8 digits", excerpt(text));
    return MeterId{static_cast<std::uint32_t>(bigEndian(*bytes))};
}

MeterId MeterId::fromNumber(std::uint32_t decimal)
{
    MeterId id;
    for (int shift = 0; shift < 32; shift += 4, decimal /= 10)
        id.digits |= decimal % 10 << shift;
    return id;
}

std::string MeterId::text() const
{
    return fmt::format("{:08X}", digits);
}

bool MeterId::isDecimal() const
{
    return isDigits(text());
}

Result<Manufacturer> Manufacturer::parse(std::string_view text)
{
    const std::string letters = lowered(text);
    if (letters.size() == 3 && std::ranges::all_of(letters, [](char c) { return c >= 'a' && c <= 'z'; }))
        return Manufacturer{
            static_cast<std::uint16_t>((letters[0] & 31) << 10 | (letters[1] & 31) << 5 | (letters[2] & 31))};
    if (const auto bytes = fromHex(text, ""); bytes && bytes->size() == 2)
        return Manufacturer{static_cast<std::uint16_t>(bigEndian(*bytes))};
    return failure("{} is not a manufacturer code: it has three letters, such as KAM", excerpt(text));
}

std::string Manufacturer::letters() const
{
    std::string letters;
    for (const int shift : {10, 5, 0})
        letters += static_cast<char>('@' + (code >> shift & 31));
    return letters;
}

std::string Manufacturer::text() const
{
    const auto spelled = parse(letters());
    return spelled && *spelled == *this ? letters() : fmt::format("{:04X}", code);
}

Result<Byte> parseHexByte(std::string_view text)
{
    const auto value = parseInteger(text, 16);
    if (!value || *value < 0 || text.size() > 2)
        return failure("{} is not two hex digits", excerpt(text));
    return static_cast<Byte>(*value);
}

Result<Address> Address::parse(std::string_view text)
{
    const auto parts = split(text, '.');
    if (parts.size() != 4)
        return failure("{} is not a full address, such as 12345678.ABC.01.07", excerpt(text));
    const auto id = MeterId::parse(parts[0]);
    const auto manufacturer = Manufacturer::parse(parts[1]);
    const auto version = parseHexByte(parts[2]);
    const auto medium = parseHexByte(parts[3]);
    if (!id)
        return failure(id);
    if (!manufacturer)
        return failure(manufacturer);
    if (!version || !medium)
        return failure(version ? medium : version);
    return Address{*id, *manufacturer, *version, *medium};
}

std::string Address::text() const
{
    return fmt::format("{}.{}.{:02X}.{:02X}", id.text(), manufacturer.text(), version, medium);
}

Address Address::readWired(Cursor& in)
{
    return {{in.u32()}, {in.u16()}, in.u8(), in.u8()};
}

Address Address::readLink(Cursor& in)
{
    const Manufacturer manufacturer{in.u16()};
    return {{in.u32()}, manufacturer, in.u8(), in.u8()};
}

void Address::appendWired(Bytes& to) const
{
    appendLittleEndian(to, id.digits | std::uint64_t{manufacturer.code} << 32, 6);
    append(to, {version, medium});
}

void Address::appendLink(Bytes& to) const
{
    appendLittleEndian(to, manufacturer.code | std::uint64_t{id.digits} << 16, 6);
    append(to, {version, medium});
}

Address Address::unpack(std::uint64_t packed)
{
    return {{static_cast<std::uint32_t>(packed >> 32)},
            {static_cast<std::uint16_t>(packed >> 16)},
            static_cast<Byte>(packed >> 8),
            static_cast<Byte>(packed)};
}

Result<PrimaryAddress> PrimaryAddress::parse(std::string_view text)
{
    const auto value = parseInteger(text);
    if (!value || *value < 0 || *value > Highest)
        return failure("{} is not a primary address: allowed are 0 to 250", excerpt(text));
    return PrimaryAddress{static_cast<Byte>(*value)};
}

} // namespace bridge

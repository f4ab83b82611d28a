#include "wmbus/makers/techem.h"

#include "wmbus/makers/formats.h"

namespace bridge::wmbus::makers {
namespace {

constexpr Manufacturer Techem = makerNamed("TCH");

} // namespace

std::optional<Byte> techemMedium(const Address& meter)
{
    if (!meter.manufacturer.sameMaker(Techem))
        return std::nullopt;
    switch (meter.medium) {
    case 0x62: return 0x06;
    case 0x72: return 0x07;
    case 0x80: return 0x08;
    case 0x43:
    case 0xC3: return 0x04;
    case 0xF0: return 0x1A;
    default: return std::nullopt;
    }
}

bool isTechem(const MakerTelegram& in, std::initializer_list<Byte> versions, std::initializer_list<Byte> media)
{
    return isFrom(in, Techem, {0xA0, 0xA1, 0xA2}) && isOneOf(in.headers.link.version, versions) &&
           isOneOf(in.headers.link.medium, media);
}

std::optional<TechemDates> techemDates(ByteView telegram, unsigned month, unsigned day)
{
    const auto due = packedDate(numberAt(telegram, 12, 2));
    if (!due)
        return std::nullopt;
    const std::pair read(month, day);
    const std::pair dueDay(static_cast<unsigned>(due->month()), static_cast<unsigned>(due->day()));
    if (read == dueDay)
        return TechemDates{*due, std::nullopt};
    const auto reading = dateOf(static_cast<int>(due->year()) + (read < dueDay ? 1 : 0), month, day);
    return reading ? std::optional(TechemDates{*due, reading}) : std::nullopt;
}

std::optional<TechemDates> techemDates(ByteView telegram)
{
    const std::uint32_t bits = numberAt(telegram, 16, 2);
    return techemDates(telegram, bits >> 9 & 0x0F, bits >> 4 & 0x1F);
}

} // namespace bridge::wmbus::makers

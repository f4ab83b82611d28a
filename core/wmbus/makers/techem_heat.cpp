// Compact V and Ve, vario 3 and 4.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/techem.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<TechemDates> heatDates(const MakerTelegram& in)
{
    const unsigned month = in.bytes[17] >> 3 & 0x0FU;
    if (isOneOf(in.headers.link.version, {0x22, 0x45}))
        return techemDates(in.bytes, month, numberAt(in.bytes, 21, 2) >> 7 & 0x1F);
    const auto due = packedDate(numberAt(in.bytes, 12, 2));
    return due && month >= 1 && month <= 12 ? std::optional(TechemDates{*due, std::nullopt}) : std::nullopt;
}

std::optional<Bytes> readTechemHeat(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    constexpr Byte KilowattHours = 0x06;
    constexpr Byte Megajoules = 0x0E;
    const auto dates = in.bytes.size() >= 23 ? heatDates(in) : std::nullopt;
    if (!dates)
        return std::nullopt;
    const Byte unit = in.headers.link.medium == 0xC3 ? Megajoules : KilowattHours;
    const std::uint32_t atDueDate = numberAt(in.bytes, 14, 3);
    return RecordWriter()
        .number({0x04, unit}, atDueDate + numberAt(in.bytes, 18, 3))
        .number({0x44, unit}, atDueDate)
        .date({0x42, 0x6C}, dates->due)
        .date({0x02, 0x6C}, dates->reading)
        .done();
}

bool isTechemHeat(const MakerTelegram& in)
{
    // Other pairs of version and medium look the same, but their unit is not known.
    return isTechem(in, {0x22, 0x27, 0x39, 0x45}, {0x43}) || isTechem(in, {0x27}, {0xC3});
}

} // namespace

constexpr MakerFormat TechemHeat{.name = "Techem heat meter", .recognises = isTechemHeat, .translate = readTechemHeat};

} // namespace bridge::wmbus::makers

#include "wmbus/medium.h"

#include "base/text.h"
#include "wmbus/makers/maker_format.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

struct NamedMedium {
    Byte code;
    std::string_view name;
};

constexpr auto Media = std::to_array<NamedMedium>({
    {0x00, "other"},
    {0x01, "oil"},
    {0x02, "electricity"},
    {0x03, "gas"},
    {0x04, "heat"},
    {0x05, "steam"},
    {0x06, "warm water"},
    {0x07, "water"},
    {0x08, "heat cost"},
    {0x09, "compressed air"},
    {0x0A, "cooling"},
    {0x0B, "cooling inlet"},
    {0x0C, "heat inlet"},
    {0x0D, "heat/cooling"},
    {0x0E, "system"},
    {0x0F, "unknown"},
    {0x14, "calorific value"},
    {0x15, "hot water"},
    {0x16, "cold water"},
    {0x17, "dual water"},
    {0x18, "pressure"},
    {0x19, "converter"},
    {0x1A, "smoke"},
    {0x1B, "room sensor"},
    {0x1C, "gas detector"},
    {0x1D, "sensor"},
    {0x20, "breaker"},
    {0x21, "valve"},
    {0x25, "display"},
    {0x28, "waste water"},
    {0x29, "garbage"},
    {0x31, "receiver"},
    {0x32, "repeater"},
    {0x33, "2-way repeater"},
    {0x36, "system adapter"},
    {0x37, "radio adapter"},
});

} // namespace

std::string mediumName(Byte medium)
{
    const auto* found = std::ranges::find(Media, medium, &NamedMedium::code);
    return found != Media.end() ? std::string(found->name) : fmt::format("{:02X}", medium);
}

std::string mediumNameOf(const Address& meter)
{
    return mediumName(trueMedium(meter));
}

bool hasMedium(const Address& meter, Byte medium)
{
    const bool isPrivateCode = std::ranges::find(Media, medium, &NamedMedium::code) == Media.end();
    return medium == trueMedium(meter) || (medium == meter.medium && isPrivateCode);
}

bool hasKindOfMedium(const Address& meter, Byte medium)
{
    const auto isAnyOf = [&](std::initializer_list<Byte> kinds) {
        return std::ranges::count(kinds, trueMedium(meter)) > 0;
    };
    switch (medium) {
    case 0x07: return isAnyOf({0x06, 0x07, 0x15, 0x16, 0x17, 0x28});
    case 0x04: return isAnyOf({0x04, 0x0C, 0x0D});
    case 0x0A: return isAnyOf({0x0A, 0x0B, 0x0D});
    default: return hasMedium(meter, medium);
    }
}

Result<Byte> parseMedium(std::string_view text)
{
    if (const auto* found = std::ranges::find(Media, lowered(text), &NamedMedium::name); found != Media.end())
        return found->code;
    if (auto code = parseHexByte(text))
        return code;
    return failure("{} is not a medium: give two hex digits, or a name such as water, heat or electricity",
                   excerpt(text));
}

} // namespace bridge::wmbus

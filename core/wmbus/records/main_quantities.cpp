#include "wmbus/records/main_quantities.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

struct MainQuantityRow {
    std::string_view name;
    std::string_view unit;
    /// A DIF for "no data", and the quantity's usual VIF.
    std::array<Byte, 3> placeholder;
};

// In the order of the enumeration.
constexpr std::array<MainQuantityRow, MainQuantityCount> MainQuantityRows{{
    {"volume", "m³", {0x00, 0x13}},
    {"due_volume", "m³", {0x40, 0x13}},
    {"energy", "kWh", {0x00, 0x06}},
    {"due_energy", "kWh", {0x40, 0x06}},
    {"backward_energy", "kWh", {0x00, 0x86, 0x3C}},
    {"units", "", {0x00, 0x6E}},
    {"due_units", "", {0x40, 0x6E}},
    {"due_date", "", {0x40, 0x6C}},
    {"power", "W", {0x00, 0x2B}},
    {"flow", "m³/h", {0x00, 0x3B}},
    {"flow_temperature", "°C", {0x00, 0x5B}},
    {"return_temperature", "°C", {0x00, 0x5F}},
    {"temperature", "°C", {0x00, 0x67}},
    {"humidity", "%", {0x00, 0xFB, 0x1B}},
    {"error_flags", "", {0x00, 0xFD, 0x17}},
}};

const MainQuantityRow& mainRowOf(MainQuantity quantity)
{
    return MainQuantityRows.at(static_cast<std::size_t>(quantity));
}

} // namespace

std::string_view nameOf(MainQuantity quantity)
{
    return mainRowOf(quantity).name;
}

std::string_view unitOf(MainQuantity quantity)
{
    return mainRowOf(quantity).unit;
}

ByteView placeholderFor(MainQuantity quantity)
{
    const ByteView bytes = mainRowOf(quantity).placeholder;
    return bytes.first((bytes[1] & 0x80) != 0 ? 3 : 2);
}

bool isOfDueDate(MainQuantity quantity)
{
    using enum MainQuantity;
    return quantity == DueVolume || quantity == DueEnergy || quantity == DueUnits || quantity == DueDate;
}

std::string_view nameOf(MainLayout layout)
{
    constexpr std::array<std::string_view, 6> Names{"water", "heat", "allocator", "electricity", "room", "other"};
    return Names.at(static_cast<std::size_t>(layout));
}

std::span<const MainQuantity> quantitiesOf(MainLayout layout)
{
    using enum MainQuantity;
    static constexpr std::array OfWater{Volume, DueVolume, DueDate, Flow, FlowTemperature, ErrorFlags};
    static constexpr std::array OfHeat{Energy, DueEnergy,       DueDate,           Volume,    Power,
                                       Flow,   FlowTemperature, ReturnTemperature, ErrorFlags};
    static constexpr std::array OfAllocator{Units, DueUnits, DueDate, ErrorFlags};
    static constexpr std::array OfElectricity{Energy, BackwardEnergy, Power, ErrorFlags};
    static constexpr std::array OfRoom{Temperature, Humidity, ErrorFlags};
    static constexpr std::array OfOther{ErrorFlags};
    switch (layout) {
    case MainLayout::Water: return OfWater;
    case MainLayout::Heat: return OfHeat;
    case MainLayout::Allocator: return OfAllocator;
    case MainLayout::Electricity: return OfElectricity;
    case MainLayout::Room: return OfRoom;
    default: return OfOther;
    }
}

MainLayout layoutOfMedium(Byte trueMedium)
{
    const auto isAnyOf = [&](std::initializer_list<Byte> media) { return std::ranges::count(media, trueMedium) > 0; };
    if (isAnyOf({0x01, 0x03, 0x06, 0x07, 0x15, 0x16, 0x17, 0x28}))
        return MainLayout::Water;
    if (isAnyOf({0x04, 0x05, 0x0A, 0x0B, 0x0C, 0x0D}))
        return MainLayout::Heat;
    switch (trueMedium) {
    case 0x08: return MainLayout::Allocator;
    case 0x02: return MainLayout::Electricity;
    case 0x1B: return MainLayout::Room;
    default: return MainLayout::Other;
    }
}

} // namespace bridge::wmbus

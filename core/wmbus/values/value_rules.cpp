#include "wmbus/values/value_rules.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

std::optional<Decimal> izarBatteryDays(const MeterMessage& message)
{
    return message.state.empty() ? std::nullopt : std::optional(Decimal{(message.state[0] & 0x1FU) * 365 / 2});
}

std::optional<Decimal> eiVolts(const MeterMessage& message)
{
    for (const Record& record : message.list.records)
        if (startsWith(record.header, {0x84, 0x40, 0xFF, 0x2C}))
            return Decimal{225 + 5 * (record.value[1] & 0x0FU), -2};
    return std::nullopt;
}

/// The first byte of its manufacturer data says which items follow.
ByteView hydrodigitItem(const MeterMessage& message, unsigned wanted)
{
    constexpr std::array<std::pair<unsigned, std::size_t>, 4> BitsAndSizes{{{0, 1}, {1, 3}, {7, 3}, {2, 4}}};
    Cursor in(message.list.manufacturerData.value_or(ByteView()));
    const Byte present = in.u8();
    ByteView found;
    for (const auto& [bit, size] : BitsAndSizes)
        if (const ByteView item = in.take((present >> bit & 1) != 0 ? size : 0); bit == wanted)
            found = item;
    return in.ok() ? found : ByteView();
}

std::optional<Decimal> hydrodigitVolts(const MeterMessage& message)
{
    constexpr std::array<unsigned, 16> Hundredths{0,   190, 210, 220, 230, 240, 250, 265,
                                                  280, 290, 305, 320, 335, 350, 370, 0};
    const ByteView item = hydrodigitItem(message, 0);
    const unsigned volts = item.empty() ? 0 : Hundredths.at(item[0] & 0x0FU);
    return volts != 0 ? std::optional(Decimal{volts, -2}) : std::nullopt;
}

std::optional<Decimal> hydrodigitBackward(const MeterMessage& message)
{
    const ByteView item = hydrodigitItem(message, 2);
    return allAre(item, 0xFF) ? std::nullopt : std::optional(Decimal{littleEndian(item), -3});
}

} // namespace

// The manual's table is made from this one.
// clang-format off
std::span<const ValueRule> valueRules()
{
    using enum MainQuantity;
    using Names = std::vector<std::string_view>;
    static const Family Any;
    static const Family Hydrodigit("BMT", "13 15", WaterMedia);
    static const Family Hydrocal("BMT", "0B", "0D");
    static const Family LansenCounter("LAS", "", "00 02 1D");
    static const Names Drawn{"energy", "energy, forward"};
    static const Names Returned{"energy, backward"};
    static const Names Counted{"volume", "energy", "heat cost units"};
    static const std::vector<ValueRule> Rules{
        {BackwardVolume, Any, {"volume, backward"}},
        {BackwardVolume, Family("IMT", "01", "07"), {"volume"}, 1, 0, 0, Basis::Told},
        {.quantity = BackwardVolume, .family = Hydrodigit, .read = hydrodigitBackward},
        {CoolingEnergy, Family("", "", "00 04 0C 0D 37"), Returned},
        {CoolingEnergy, Family("", "", "0D"), Drawn, 1},
        {CoolingEnergy, Family("KAM", "", "04 0C 0D"), Returned},
        {CoolingEnergy, Family("APA", "42", "0D"), {"energy"}, 0, 1},
        {CoolingEnergy, Hydrocal, {"energy"}, 0, 0, 1},
        {EnergyT1, Any, Drawn, 1}, {EnergyT2, Any, Drawn, 2}, {EnergyT3, Any, Drawn, 3}, {EnergyT4, Any, Drawn, 4},
        {BackwardEnergyT1, Any, Returned, 1}, {BackwardEnergyT2, Any, Returned, 2},
        {BackwardEnergyT3, Any, Returned, 3}, {BackwardEnergyT4, Any, Returned, 4},
        {Input1, Any, Counted, 0, 1}, {Input2, Any, Counted, 0, 2},
        {Input1, LansenCounter, {"count"}}, {Input2, LansenCounter, {"count"}, 0, 1},
        {Input1, Family("APA", "42"), {"volume"}, 1}, {Input2, Family("APA", "42"), {"volume"}, 2},
        {Input1, Hydrocal, {"volume"}, 0, 0, 2, Basis::Told}, {Input2, Hydrocal, {"volume"}, 0, 0, 3, Basis::Told},
        {BatteryDays, Any, {"battery left"}},
        {.quantity = BatteryDays, .family = Any, .read = izarBatteryDays},
        {BatteryDays, Family("AXI"), {}},
        {.quantity = BatteryPercent, .family = Family("AXI"), .names = {"battery left"}, .ignoresUnit = true},
        {BatteryVolts, Any, {"voltage"}},
        {.quantity = BatteryVolts, .family = Family("EIE", "0C", "1A"), .read = eiVolts},
        {.quantity = BatteryVolts, .family = Hydrodigit, .read = hydrodigitVolts},
    };
    return Rules;
}
// clang-format on

bool hasTotalInMakersData(const Address& meter)
{
    return std::ranges::any_of(valueRules(), [&](const ValueRule& rule) {
        return rule.read != nullptr && rule.family.has(meter) && rowOf(rule.quantity).isTotal;
    });
}

} // namespace bridge::wmbus

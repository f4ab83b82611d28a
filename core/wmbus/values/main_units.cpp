#include "wmbus/values/main_units.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

constexpr UnitConversion NoConversion;
constexpr auto UnitConversions = std::to_array<UnitConversion>({
    {"MWh", "kWh", 1, 3},
    {"MJ", "kWh", 1, 1, 36},
    {"GJ", "kWh", 1, 4, 36},
    {"Mcal", "kWh", 1163, -3},
    {"MW", "W", 1, 6},
    {"kJ/h", "W", 1, 1, 36},
    {"GJ/h", "W", 1, 7, 36},
    {"m³/min", "m³/h", 6, 1},
    {"m³/s", "m³/h", 36, 2},
    {"months", "d", 3, 1},
    {"°F", "°C", 5, 0, 9, 32},
});

} // namespace

const UnitConversion* UnitConversion::find(std::string_view from, std::string_view to)
{
    if (from == to)
        return &NoConversion;
    const auto* found = std::ranges::find_if(
        UnitConversions, [&](const UnitConversion& row) { return row.from == from && row.to == to; });
    return found != UnitConversions.end() ? found : nullptr;
}

std::optional<Decimal> UnitConversion::apply(const Decimal& number) const
{
    std::optional<Decimal> result = zero != 0 ? number.plus(Decimal{zero}.negated()) : number;
    if (!result || __builtin_mul_overflow(result->digits, times, &result->digits))
        return std::nullopt;
    result->exponent += powerOfTen;
    return dividedBy != 1 ? result->roundedTo(-3, dividedBy) : result;
}

} // namespace bridge::wmbus

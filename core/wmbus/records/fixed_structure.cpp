#include "wmbus/records/fixed_structure.h"

#include "wmbus/records/coded_value.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

/// Codes whose unit grows tenfold from one to the next.
struct FixedUnits {
    Byte first;
    Byte last;
    std::string_view quantity;
    std::string_view unit;
    int firstExponent;
};

constexpr auto FixedUnitTable = std::to_array<FixedUnits>({
    {0x02, 0x0A, "energy", "kWh", -3},
    {0x0B, 0x13, "energy", "MJ", -3},
    {0x14, 0x1C, "power", "W", 0},
    {0x1D, 0x25, "power", "kJ/h", 0},
    {0x26, 0x2E, "volume", "m³", -6},
    {0x2F, 0x37, "flow", "m³/h", -6},
    {0x38, 0x38, "temperature", "°C", -3},
    {0x39, 0x39, "heat cost units", "", 0},
    {0x3F, 0x3F, "counter", "", 0},
});

Measurement fixedCounter(Byte unitCode, const CodedValue& value)
{
    const auto* units = std::ranges::find_if(
        FixedUnitTable, [&](const FixedUnits& row) { return row.first <= unitCode && unitCode <= row.last; });
    if (units == FixedUnitTable.end())
        return {"counter", "hex " + toHex(value.bytes)};
    const auto number = value.number(units->firstExponent + unitCode - units->first, true);
    if (!number)
        return {std::string(units->quantity), "invalid"};
    return {std::string(units->quantity), *number, std::string(units->unit)};
}

} // namespace

std::optional<FixedStructure> readFixedStructure(ByteView data)
{
    constexpr std::size_t Size = 16;
    constexpr Byte IsBinary = 0x01;
    constexpr Byte AreStored = 0x02;
    constexpr Byte SameButStored = 0x3E;
    constexpr Byte NoKnownUnit = 0x3A;
    constexpr Byte LastPlainMedium = 0x08;
    if (data.size() != Size)
        return std::nullopt;
    const Byte status = data[5];
    const auto medium = static_cast<Byte>(data[6] >> 6 | data[7] >> 6 << 2);
    // The higher media announce another byte order. A counter in hex is better than one that is guessed.
    const bool isPlain = medium <= LastPlainMedium;
    FixedStructure fixed{{static_cast<std::uint32_t>(littleEndian(data.first(4)))},
                         isPlain ? medium : Byte{0x0F},
                         static_cast<Byte>(status & ~(IsBinary | AreStored))};
    const auto coding = (status & IsBinary) != 0 ? CodedValue::Coding::Binary : CodedValue::Coding::Bcd;
    for (const std::size_t index : {0U, 1U}) {
        const bool isSame = (data[6 + index] & 0x3F) == SameButStored;
        const Byte unitCode = isPlain ? data[isSame ? 6 : 6 + index] & 0x3F : NoKnownUnit;
        fixed.counters.push_back(fixedCounter(unitCode, {coding, data.subspan(8 + 4 * index, 4)}));
        fixed.counters.back().storage = isSame || (status & AreStored) != 0 ? 1 : 0;
    }
    return fixed;
}

} // namespace bridge::wmbus

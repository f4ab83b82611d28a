#pragma once

#include "base/bytes.h"
#include "base/phrase.h"

/// The main values are what a bill or a control system wants of a meter. This says which there are.
namespace bridge::wmbus {

/// The values are in the ledger: add, but do not renumber.
enum class MainQuantity : Byte {
    Volume,
    DueVolume,
    Energy,
    DueEnergy,
    BackwardEnergy,
    Units,
    DueUnits,
    DueDate,
    Power,
    Flow,
    FlowTemperature,
    ReturnTemperature,
    Temperature,
    Humidity,
    ErrorFlags,
    BackwardVolume,
    CoolingEnergy,
    DueCoolingEnergy,
    EnergyT1,
    EnergyT2,
    EnergyT3,
    EnergyT4,
    BackwardEnergyT1,
    BackwardEnergyT2,
    BackwardEnergyT3,
    BackwardEnergyT4,
    Input1,
    Input2,
    BatteryDays,
    BatteryPercent,
    BatteryVolts,
    Count
};
constexpr auto MainQuantityCount = static_cast<std::size_t>(MainQuantity::Count);

/// How a total was counted. All but the first only stand in for it.
enum class Counting { Plain, Forward, Uncorrected, AtBaseConditions };

/// All that the outlets say of a quantity.
struct QuantityRow {
    struct Coding {
        /// As `describeQuantity` gives it, where any VIFE that changes the meaning shows.
        std::string_view name;
        Counting counting = Counting::Plain;
    };
    /// As Home Assistant spells it.
    struct Sensor {
        std::string_view name;
        std::string_view deviceClass = {};
        std::string_view stateClass = {};
        bool isDiagnostic = false;
    };

    MainQuantity id{};
    /// Scripts, brokers and register maps rely on it. With its unit, it heads its column in an export.
    std::string_view name;
    /// Empty for allocators' units, dates and flags; and for an input, which has the unit of what it counts.
    std::string_view unit = {};
    /// The minor version that brought it.
    int since = 1;
    /// Those of further values differ by make, and are in `valueRules`.
    std::vector<Coding> codings = {};
    /// It counts up, so a bill can be made from it.
    bool isTotal = false;
    /// What a stored record of it gives.
    std::optional<MainQuantity> due = {};
    /// The record without data that keeps its place in the fixed layout.
    Bytes placeholder = {};
    Sensor sensor;
    Phrase words;
    /// For the panel, which has room for about 13 letters.
    Phrase shortWords;
};

/// In the order of the enumeration.
std::span<const QuantityRow> quantityTable();
const QuantityRow& rowOf(MainQuantity quantity);
std::string_view nameOf(MainQuantity quantity);
std::string_view unitOf(MainQuantity quantity);
bool isOfDueDate(MainQuantity quantity);

/// Which main values a kind of meter has, and in which order.
enum class MainLayout : Byte { Water, Heat, Allocator, Electricity, Room, Other, Count };

std::string_view nameOf(MainLayout layout);
/// The first is the meter's total, or what a sensor is there to tell.
std::span<const MainQuantity> quantitiesOf(MainLayout layout);
/// Those, and then the further values.
std::span<const MainQuantity> allQuantitiesOf(MainLayout layout);
inline std::span<const MainQuantity> furtherQuantitiesOf(MainLayout layout)
{
    return allQuantitiesOf(layout).subspan(quantitiesOf(layout).size());
}
/// `Other` for a medium that says nothing; then the meter's records decide.
MainLayout layoutOfMedium(Byte trueMedium);

} // namespace bridge::wmbus

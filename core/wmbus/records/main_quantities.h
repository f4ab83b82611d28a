#pragma once

#include "base/bytes.h"

/// The main values are what a bill or a control system wants of a meter. This says which there are.
namespace bridge::wmbus {

/// The values are in the history file: add, but do not renumber.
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
    Count
};
constexpr auto MainQuantityCount = static_cast<std::size_t>(MainQuantity::Count);

/// Such as "due_volume". Scripts, brokers and register maps rely on it.
std::string_view nameOf(MainQuantity quantity);
/// Empty for allocators' units, dates and flags.
std::string_view unitOf(MainQuantity quantity);
/// The record without data that keeps its place in the fixed layout.
ByteView placeholderFor(MainQuantity quantity);
bool isOfDueDate(MainQuantity quantity);

/// Which main values a kind of meter has, and in which order.
enum class MainLayout : Byte { Water, Heat, Allocator, Electricity, Room, Other, Count };

std::string_view nameOf(MainLayout layout);
/// The first is the meter's total, or what a sensor is there to tell.
std::span<const MainQuantity> quantitiesOf(MainLayout layout);
/// `Other` for a medium that says nothing; then the meter's records decide.
MainLayout layoutOfMedium(Byte trueMedium);

} // namespace bridge::wmbus

#pragma once

#include "meterdb/hearing/receiver.h"

/// What the Modbus registers hold.
namespace bridge::modbus {

constexpr std::size_t RegistersInSlot = 64;
constexpr std::uint32_t SlotsInUnit = 1024;

/// Where the parts of a slot start.
enum Offset : std::size_t {
    IdAt = 0,
    ManufacturerAt = 2,
    VersionAndMediumAt = 3,
    StateAt = 4,
    StatusByteAt = 5,
    SignalAt = 6,
    AlarmsAt = 7,
    AgeAt = 8,
    FirstValueAt = 10,
};
/// A 64-bit integer, then a float.
constexpr std::size_t RegistersInValue = 6;
constexpr std::size_t FloatInValueAt = 4;

struct SlotPlace {
    Byte unit = 1;
    std::uint16_t firstRegister = 0;
};
/// Nothing for a slot beyond the last unit.
std::optional<SlotPlace> placeOf(meterdb::Slot slot);
meterdb::Slot slotAt(Byte unit, std::size_t registerNumber);

/// Dates and flags are not.
bool isInThousandths(wmbus::MainQuantity quantity);

enum class WordOrder { HighFirst, LowFirst };
/// What a port's options make of the registers.
struct Form {
    WordOrder order = WordOrder::HighFirst;
    bool hasFurtherValues = false;
};
/// Values 0, 1, 2, ... of a slot, as far as it has room.
std::span<const wmbus::MainQuantity> valuesInSlot(wmbus::MainLayout layout, bool further);

using SlotRegisters = std::array<std::uint16_t, RegistersInSlot>;

SlotRegisters registersOf(meterdb::Slot slot, const meterdb::Receiver& receiver, Instant now, Form form);

} // namespace bridge::modbus

#include "modbus/registers.h"

#include <bit>
#include <cmath>
#include <limits>

namespace bridge::modbus {
namespace {

using meterdb::ValueState;
using wmbus::MainQuantity;

constexpr Byte HighestUnit = meterdb::Slot::LastOnModbus / SlotsInUnit;
constexpr std::uint64_t UnknownCode = ~std::uint64_t{0};
constexpr std::int64_t AbsentValue = std::numeric_limits<std::int64_t>::min();
constexpr float AbsentFloat = std::numeric_limits<float>::quiet_NaN();

std::int64_t asInteger(const wmbus::MainValue& main)
{
    if (const auto* date = std::get_if<Date>(&main.value))
        return static_cast<int>(date->year()) * 10'000 + static_cast<unsigned>(date->month()) * 100 +
               static_cast<unsigned>(date->day());
    if (!isInThousandths(main.quantity))
        return static_cast<std::int64_t>(main.number()->digits);
    const auto thousandths = main.number()->roundedTo(-3);
    if (!thousandths || !std::in_range<std::int64_t>(thousandths->digits))
        return AbsentValue;
    return static_cast<std::int64_t>(thousandths->digits) * (thousandths->isNegative ? -1 : 1);
}

float asFloat(const wmbus::MainValue& main)
{
    // A float has no room for eight digits: it would turn every odd day into another, and lose the low flags.
    constexpr std::uint64_t HighestExact = 1 << 24;
    const wmbus::Decimal* number = main.number();
    if (number == nullptr || (main.quantity == MainQuantity::ErrorFlags && number->digits > HighestExact))
        return AbsentFloat;
    const double value = number->approximate();
    return std::fabs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : AbsentFloat;
}

class SlotWriter {
public:
    /// An empty slot.
    explicit SlotWriter(WordOrder order) : m_order(order)
    {
        put(StatusByteAt, 1, UnknownCode);
        put(SignalAt, 1, 0x8000);
        put(AgeAt, 2, UnknownCode);
        for (std::size_t at = FirstValueAt; at < RegistersInSlot; at += RegistersInValue)
            putValue(at, AbsentValue, AbsentFloat);
    }

    void describe(const meterdb::ExpectedId& expected)
    {
        put(IdAt, 2, expected.id.digits);
        put(ManufacturerAt, 1, expected.manufacturer ? expected.manufacturer->code : UnknownCode);
        put(VersionAndMediumAt, 1, UnknownCode);
        put(StateAt, 1, static_cast<Byte>(ValueState::NotHeard));
    }

    void describe(const meterdb::Meter& meter, const meterdb::Serving& serving, bool further)
    {
        const meterdb::MainValues main = serving.mainValuesOf(meter);
        put(IdAt, 2, meter.address.id.digits);
        put(ManufacturerAt, 1, meter.address.manufacturer.code);
        put(VersionAndMediumAt, 1, meter.address.packed() & 0xFFFF);
        put(StateAt, 1, static_cast<Byte>(main.state));
        put(AlarmsAt, 1, serving.alarmsOf(meter).to_ulong());
        if (serving.isAnswering(meter)) {
            put(StatusByteAt, 1, meter.heard.last.value().statusByte);
            if (const auto rssi = main.dating->reception.rssi)
                put(SignalAt, 1, static_cast<std::uint16_t>(rssi->dBm));
        }
        if (const auto age = main.dating != nullptr ? serving.ageOfValues(*main.dating) : std::nullopt)
            put(AgeAt, 2, std::clamp<std::int64_t>(*age / 1s, 0, std::numeric_limits<std::uint32_t>::max()));
        for (std::size_t at = FirstValueAt; const MainQuantity quantity : valuesInSlot(main.layout, further)) {
            if (const auto* value = main.find(quantity))
                putValue(at, asInteger(*value), asFloat(*value));
            at += RegistersInValue;
        }
    }

    const SlotRegisters& registers() const { return m_registers; }

private:
    void put(std::size_t at, std::size_t words, std::uint64_t value)
    {
        for (std::size_t word = 0; word < words; ++word, value >>= 16)
            m_registers.at(at + (m_order == WordOrder::LowFirst ? word : words - 1 - word)) =
                static_cast<std::uint16_t>(value);
    }

    void putValue(std::size_t at, std::int64_t integer, float real)
    {
        put(at, 4, static_cast<std::uint64_t>(integer));
        put(at + FloatInValueAt, 2, std::bit_cast<std::uint32_t>(real));
    }

    WordOrder m_order;
    SlotRegisters m_registers{};
};

} // namespace

std::optional<SlotPlace> placeOf(meterdb::Slot slot)
{
    const std::uint32_t index = slot.number - 1;
    if (index / SlotsInUnit >= HighestUnit)
        return std::nullopt;
    return SlotPlace{static_cast<Byte>(1 + index / SlotsInUnit),
                     static_cast<std::uint16_t>(index % SlotsInUnit * RegistersInSlot)};
}

meterdb::Slot slotAt(Byte unit, std::size_t registerNumber)
{
    // Masters that take a TCP device for a single one send 0 or 255.
    const std::uint32_t unitsBefore = unit >= 1 && unit <= HighestUnit ? unit - 1U : 0;
    return {unitsBefore * SlotsInUnit + static_cast<std::uint32_t>(registerNumber / RegistersInSlot) + 1};
}

std::span<const MainQuantity> valuesInSlot(wmbus::MainLayout layout, bool further)
{
    const std::span<const MainQuantity> all = further ? furtherQuantitiesOf(layout) : quantitiesOf(layout);
    return all.first(std::min(all.size(), (RegistersInSlot - FirstValueAt) / RegistersInValue));
}

bool isInThousandths(MainQuantity quantity)
{
    return quantity != MainQuantity::DueDate && quantity != MainQuantity::ErrorFlags;
}

SlotRegisters registersOf(meterdb::Slot slot, const meterdb::Receiver& receiver, Instant now, Form form)
{
    SlotWriter writer(form.order);
    const auto holder = receiver.meters().slots().holderOf(slot);
    if (!holder)
        return writer.registers();
    if (const auto* expected = std::get_if<meterdb::ExpectedId>(&*holder))
        writer.describe(*expected);
    else if (const meterdb::Meter& meter = *receiver.meters().find(std::get<Address>(*holder)); !meter.slotIsWithheld)
        writer.describe(meter, receiver.serving(now), form.hasFurtherValues);
    return writer.registers();
}

} // namespace bridge::modbus

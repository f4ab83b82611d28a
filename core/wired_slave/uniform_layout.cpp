#include "wired_slave/uniform_layout.h"

#include "wmbus/records/dates.h"
#include <algorithm>

namespace bridge::wired {
namespace {

using wmbus::MainLayout;
using wmbus::MainQuantity;

const UniformRecord& uniformRecordOf(std::optional<MainQuantity> quantity)
{
    using enum MainQuantity;
    // clang-format off
    static const auto Records = std::to_array<UniformRecord>({
        {Volume, {0x06, 0x13}, -3}, {DueVolume, {0x46, 0x13}, -3}, {BackwardVolume, {0x06, 0x93, 0x3C}, -3},
        {Energy, {0x06, 0x03}, -3}, {DueEnergy, {0x46, 0x03}, -3},
        {BackwardEnergy, {0x06, 0x83, 0x3C}, -3}, {CoolingEnergy, {0x06, 0x83, 0x3C}, -3},
        {EnergyT1, {0x86, 0x10, 0x03}, -3}, {EnergyT2, {0x86, 0x20, 0x03}, -3},
        {Units, {0x04, 0x6E}}, {DueUnits, {0x44, 0x6E}}, {DueDate, {0x42, 0x6C}},
        {Flow, {0x04, 0x3B}, -3}, {Power, {0x04, 0x2B}},
        {FlowTemperature, {0x02, 0x59}, -2}, {ReturnTemperature, {0x02, 0x5D}, -2},
        {Temperature, {0x02, 0x65}, -2}, {Humidity, {0x02, 0xFB, 0x1A}, -1},
        {ErrorFlags, {0x04, 0xFD, 0x17}}, {std::nullopt, {0x82, 0x40, 0xFD, 0x17}}});
    // clang-format on
    return *std::ranges::find(Records, quantity, &UniformRecord::quantity);
}

/// Nothing, if it does not fit.
std::optional<std::uint64_t> integerFor(const wmbus::MainValue& value, const UniformRecord& record)
{
    if (const auto* date = std::get_if<Date>(&value.value))
        return wmbus::encodeDate(*date);
    const std::size_t bits = 8 * record.size() - (value.quantity == MainQuantity::ErrorFlags ? 0 : 1);
    const auto scaled = value.number()->roundedTo(record.exponent);
    if (!scaled || scaled->digits >> bits != 0)
        return std::nullopt;
    return scaled->isNegative ? 0 - scaled->digits : scaled->digits;
}

} // namespace

Bytes UniformRecord::absent() const
{
    Bytes bytes(size(), quantity == MainQuantity::DueDate ? 0xFF : 0x00);
    bytes.back() |= 0x80;
    return bytes;
}

std::vector<const UniformRecord*> uniformRecordsOf(MainLayout layout)
{
    std::vector<const UniformRecord*> records;
    for (const MainQuantity quantity : quantitiesOf(layout))
        records.push_back(&uniformRecordOf(quantity));
    records.push_back(&uniformRecordOf(std::nullopt));
    const std::size_t further = layout == MainLayout::Electricity ? 2 : layout <= MainLayout::Heat ? 1 : 0;
    for (const MainQuantity quantity : furtherQuantitiesOf(layout).first(further))
        records.push_back(&uniformRecordOf(quantity));
    return records;
}

Bytes uniformRecords(const meterdb::MainValues& main, wmbus::AlarmSet alarms)
{
    Bytes bytes;
    for (const UniformRecord* record : uniformRecordsOf(main.layout)) {
        const auto* value = record->quantity ? main.find(*record->quantity) : nullptr;
        std::optional<std::uint64_t> integer = value != nullptr ? integerFor(*value, *record) : std::nullopt;
        if (!record->quantity)
            integer = alarms.to_ulong();
        append(bytes, record->head);
        integer ? appendLittleEndian(bytes, *integer, record->size()) : append(bytes, record->absent());
    }
    return bytes;
}

std::optional<wmbus::AlarmSet> takeUniformMarks(wmbus::RecordList& list)
{
    for (Byte layout = 0; layout < static_cast<Byte>(MainLayout::Count); ++layout) {
        const std::vector<const UniformRecord*> ours = uniformRecordsOf(MainLayout{layout});
        // The information field may stand before them.
        const std::span theirs = std::span(list.records).last(std::min(ours.size(), list.records.size()));
        if (!std::ranges::equal(theirs, ours, equal, &wmbus::Record::header, &UniformRecord::head))
            continue;
        wmbus::AlarmSet alarms;
        std::vector<wmbus::Record> left(list.records.begin(), list.records.end() - std::ssize(ours));
        for (std::size_t index = 0; index < ours.size(); ++index) {
            if (!ours[index]->quantity)
                alarms = littleEndian(theirs[index].value);
            else if (!equal(theirs[index].value, ours[index]->absent()))
                left.push_back(theirs[index]);
        }
        list.records = std::move(left);
        return alarms;
    }
    return std::nullopt;
}

} // namespace bridge::wired

#include "app/master/slave_values.h"

#include "app/system/clock.h"
#include "wired_slave/uniform_layout.h"
#include "wmbus/records/measured.h"

#include <algorithm>

namespace bridge::app {
namespace {

/// A receiver's own answer holds keys and its password; `meters list` and `settings` are the way to see them.
bool isReceiverSecret(const wmbus::Record& record)
{
    return startsWith(record.header, {0x0D, 0x7C}) || startsWith(record.header, {0x0A, 0xFD, 0x16});
}

/// By the age in the information field, if there is one.
Instant whenHeard(const wmbus::RecordList& frame)
{
    const auto age = std::ranges::find_if(frame.records, [](const wmbus::Record& record) {
        return startsWith(record.header, {0x02, 0x75});
    });
    return Instant() - Minutes(age != frame.records.end() ? littleEndian(age->value) : 0);
}

/// Each frame may be another telegram. Where nothing says which is newer, a value that they differ in is left out.
std::vector<wmbus::MainValue> mainValuesIn(std::vector<wmbus::MainRecords> frames, const Address& slave)
{
    const wmbus::MainLayout layout = wmbus::layoutOf(wmbus::trueMedium(slave), frames);
    const auto pickAndTurn = [&] {
        std::ranges::stable_sort(frames, std::greater(), &wmbus::MainRecords::heardAt);
        const auto picked = pickMainValues(layout, frames);
        std::ranges::reverse(frames);
        return std::vector<wmbus::MainValue>(picked.begin(), picked.end());
    };
    std::vector<wmbus::MainValue> values = pickAndTurn();
    const std::vector<wmbus::MainValue> inOtherOrder = pickAndTurn();
    std::erase_if(values, [&](const wmbus::MainValue& value) { return std::ranges::count(inOtherOrder, value) == 0; });
    return values;
}

} // namespace

SlaveValues valuesOf(const SlaveData& slave)
{
    SlaveValues values{slave.counters};
    wmbus::RecordList all;
    std::vector<wmbus::MainRecords> telegrams;
    wmbus::AlarmSigns signs;
    const auto take = [&](const wmbus::RecordList& list, const wmbus::MakerFormat* format, ByteView telegram) {
        auto message = wmbus::MeterMessage::of(slave.address, list, format, telegram);
        message.status = slave.status;
        message.receivedOn = Clock().moment().date;
        telegrams.emplace_back(message, whenHeard(list));
        const wmbus::AlarmSigns more = wmbus::AlarmSigns::in(message);
        signs.summary = more.summary;
        // The frames may be telegrams of different ages, so an alarm that they differ in is left out.
        for (std::size_t source = 0; source < more.bySource.size(); ++source)
            if (const auto& words = more.bySource[source])
                signs.bySource[source] = signs.bySource[source].value_or(*words) & *words;
        values.alarms = wmbus::AlarmSigns(signs).settle();
    };
    for (const Bytes& part : slave.parts) {
        wmbus::RecordList list = wmbus::splitRecords(part).value_or(wmbus::RecordList());
        const std::optional<wmbus::AlarmSet> uniformAlarms = wired::takeUniformMarks(list);
        for (const wmbus::Record& record : list.records) {
            if (startsWith(record.header, {0x0D, 0xFD, 0x3B}))
                append(values.container, record.value.subspan(1));
            else if (slave.address.medium != ReceiverMedium || !isReceiverSecret(record))
                all.records.push_back(record);
        }
        take(list, wmbus::formatAmong(slave.address, list), {});
        values.alarms = uniformAlarms.value_or(values.alarms);
        // A profile's base value may be in an earlier part; manufacturer data ends what belongs together.
        all.manufacturerData = list.manufacturerData;
        if (&part != &slave.parts.back() && list.manufacturerData.value_or(ByteView()).empty())
            continue;
        values.maker = values.maker != nullptr ? values.maker : wmbus::formatAmong(slave.address, all);
        values.hasValues = values.hasValues || wmbus::holdsMeasurement(all, wmbus::trueMedium(slave.address));
        std::ranges::move(wmbus::measure(std::exchange(all, {})), std::back_inserter(values.measurements));
    }
    values.main = mainValuesIn(telegrams, slave.address);
    if (values.container.empty())
        return values;
    values.contained = wmbus::decode(values.container, {.radioMayHaveDecrypted = false}, {});
    values.maker = values.contained.maker;
    // A CMeX50 translates nothing, and nor do we in container mode.
    if (!values.hasValues && values.contained.isTranslated) {
        values.hasValues = true;
        const wmbus::RecordList translated = wmbus::splitRecords(values.contained.records).value();
        std::ranges::move(wmbus::measure(translated), std::back_inserter(values.measurements));
        telegrams.clear();
        take(translated, values.maker, values.container);
        values.main = mainValuesIn(telegrams, slave.address);
    }
    return values;
}

std::string makerOf(const SlaveData& slave)
{
    return slave.counters.empty() ? slave.address.manufacturer.letters() : "-";
}

} // namespace bridge::app

#include "wired_slave/meter_answer.h"

#include "wired_slave/uniform_layout.h"
#include "wmbus/records/records.h"

#include <algorithm>

namespace bridge::wired {
namespace {

using config::InformationField;
using meterdb::Reading;

/// Masters read a higher length byte as a type of number.
constexpr std::size_t LongestContainer = 191;

/// The parts of one reading. All but one that ends in manufacturer data still lack their end mark.
struct Unmarked {
    std::vector<Bytes> parts;
    bool endsInManufacturerData = false;
};

Bytes informationField(const config::Settings& settings, const Reading& reading, bool isContainer,
                       std::optional<Duration> age)
{
    const InformationField wanted = settings.informationField();
    Bytes field;
    if (wanted >= InformationField::Address || isContainer) {
        append(field, {0x0C, 0x78});
        appendLittleEndian(field, settings.digits(config::Setting::SecondaryAddress).digits, 4);
    }
    if (wanted >= InformationField::AddressAge) {
        append(field, {0x02, 0x75});
        appendLittleEndian(field, wiredAge(age), 2);
    }
    if (wanted >= InformationField::AddressAgeRssi)
        append(field, {0x01, 0xFD, 0x71, wiredRssi(reading.reception.rssi)});
    return field;
}

/// Goes on in the last of the parts. Nothing, if a record fits no frame. `tailMark` starts manufacturer data.
std::optional<Unmarked> withRecords(Unmarked result, const Reading& reading, const Bytes& information, Byte tailMark)
{
    const auto list = wmbus::splitRecords(reading.records);
    if (!list)
        return std::nullopt;
    result.endsInManufacturerData = list->manufacturerData.has_value();
    const auto add = [&](ByteView header, ByteView value, std::size_t endMark) {
        const std::size_t needed = header.size() + value.size() + endMark;
        if (result.parts.back().size() + needed > Part::Room)
            result.parts.push_back(information);
        append(result.parts.back(), header);
        append(result.parts.back(), value);
        return information.size() + needed <= Part::Room;
    };
    for (const wmbus::Record& record : list->records)
        if (!add(record.header, record.value, 1))
            return std::nullopt;
    if (list->manufacturerData && !add({&tailMark, 1}, *list->manufacturerData, 0))
        return std::nullopt;
    return result;
}

Unmarked asContainer(const Reading& reading, const Bytes& information)
{
    Unmarked result;
    for (Cursor in(reading.reception.telegram); !in.atEnd();) {
        const ByteView piece = in.take(std::min(in.rest().size(), LongestContainer));
        Bytes& part = result.parts.emplace_back(information);
        append(part, {0x0D, 0xFD, 0x3B, static_cast<Byte>(piece.size())});
        append(part, piece);
    }
    return result;
}

Byte wiredStatus(const config::Settings& settings, const Reading& reading)
{
    return settings.statusByte() == config::StatusByte::Meters ? reading.status : Byte{0};
}

Bytes fixedRecords(const meterdb::MainValues& main)
{
    Bytes records;
    for (const wmbus::MainQuantity quantity : quantitiesOf(main.layout)) {
        const auto* served = main.find(quantity);
        append(records, served != nullptr ? served->record.header : ByteView(rowOf(quantity).placeholder));
        append(records, served != nullptr ? served->record.value : ByteView());
    }
    return records;
}

/// In the fixed layout, nothing for a meter that is not readable: its container is more use than a row of empty
/// records.
std::optional<Parts> mainValuesAnswer(const config::Settings& settings, const meterdb::Serving& serving,
                                      const meterdb::Meter& meter)
{
    const meterdb::MainValues main = serving.mainValuesOf(meter);
    const bool isUniform = settings.recordLayout() == config::RecordLayout::Uniform;
    if (isUniform ? !serving.isAnswering(meter) : main.state != meterdb::ValueState::Good && !serving.isReadable(meter))
        return std::nullopt;
    Bytes records = informationField(settings, *main.dating, false, serving.ageOfValues(*main.dating));
    append(records, isUniform ? uniformRecords(main, serving.alarmsOf(meter)) : fixedRecords(main));
    records.push_back(wmbus::ManufacturerData);
    return Parts{{{wiredStatus(settings, *meter.heard.newest()), std::move(records)}}, main.dating->heard.at};
}

} // namespace

Parts meterAnswer(const meterdb::Receiver& receiver, const meterdb::Meter& meter, Instant now)
{
    const config::Settings& settings = receiver.settings();
    const meterdb::Serving serving = receiver.serving(now);
    if (settings.recordLayout() != config::RecordLayout::Meters && !wantsContainers(meter, settings))
        if (auto fixed = mainValuesAnswer(settings, serving, meter))
            return std::move(*fixed);

    const std::vector<const Reading*> served = serving.readingsOf(meter);

    Parts answer;
    for (const Reading* reading : served) {
        answer.oldestHeard = earliest(answer.oldestHeard, reading->heard.at);
        const auto age = serving.ageOf(reading->heard.at);
        const Byte lastMark = reading == served.back() ? wmbus::ManufacturerData : wmbus::MoreRecordsFollow;
        const wmbus::Form form = serving.formOf(meter, *reading);
        const Bytes information = informationField(settings, *reading, form != wmbus::Form::Records, age);
        std::optional<Unmarked> unmarked;
        if (form != wmbus::Form::Container)
            unmarked =
                withRecords(form == wmbus::Form::Records ? Unmarked{{information}} : asContainer(*reading, information),
                            *reading, information, lastMark);
        if (!unmarked)
            unmarked = asContainer(*reading, informationField(settings, *reading, true, age));
        for (Bytes& records : unmarked->parts) {
            if (&records != &unmarked->parts.back())
                records.push_back(wmbus::MoreRecordsFollow);
            else if (!unmarked->endsInManufacturerData)
                records.push_back(lastMark);
            answer.parts.push_back({wiredStatus(settings, *reading), std::move(records)});
        }
    }
    return answer;
}

Byte wiredRssi(std::optional<wmbus::Rssi> rssi)
{
    return rssi ? static_cast<Byte>(std::clamp((rssi->dBm + 130) / 2, 1, 63)) : 0;
}

std::uint16_t wiredAge(std::optional<Duration> age)
{
    return static_cast<std::uint16_t>(std::clamp<std::int64_t>(age.value_or(Duration::max()) / 1min, 0, 0xFFFF));
}

} // namespace bridge::wired

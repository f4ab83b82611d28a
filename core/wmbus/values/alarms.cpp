#include "wmbus/values/alarms.h"

#include "base/text.h"
#include "wmbus/records/dates.h"
#include "wmbus/values/alarm_rules.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

constexpr auto AlarmRows = std::to_array<AlarmRow>({
    {"leak", "moisture", {"Leak", "Läckage", "Leck"}},
    {"burst", "moisture", {"Burst pipe", "Rörbrott", "Rohrbruch"}},
    {"backflow", "problem", {"Backflow", "Backflöde", "Rückfluss"}},
    {"dry", "problem", {"Dry", "Torr", "Trocken"}},
    {"no-flow", "problem", {"No flow", "Inget flöde", "Kein Durchfluss"}},
    {"overflow", "problem", {"Flow too high", "För högt flöde", "Durchfluss zu hoch"}},
    {"frost", "cold", {"Frost", "Frost", "Frost"}},
    {"overheat", "heat", {"Too hot", "För varmt", "Zu heiß"}},
    {"tamper", "tamper", {"Tampering", "Manipulation", "Manipulation"}},
    {"battery", "battery", {"Battery low", "Svagt batteri", "Batterie schwach"}},
    {"sensor", "problem", {"Sensor fault", "Givarfel", "Fühlerfehler"}},
    {"device", "problem", {"Device fault", "Enhetsfel", "Gerätefehler"}},
    {"smoke", "smoke", {"Smoke", "Rök", "Rauch"}},
    {"open", "opening", {"Open", "Öppen", "Offen"}},
    {"other", "problem", {"Other fault", "Annat fel", "Anderer Fehler"}},
});
static_assert(AlarmRows.size() == AlarmSet().size());

constexpr AlarmSet only(Alarm alarm)
{
    return {1ULL << static_cast<unsigned>(alarm)};
}

AlarmSet wordsFor(std::uint64_t sent, const AlarmRule& rule)
{
    AlarmSet words;
    std::uint64_t unknown = sent & ~rule.ignored;
    for (const AlarmRule::Bits& bits : rule.bits) {
        if (bits.code != 0 ? (sent & bits.mask) != bits.code : (sent & bits.mask) == 0)
            continue;
        words |= only(bits.word);
        unknown &= ~bits.mask;
    }
    return unknown != 0 && rule.place != AlarmRule::Place::Status ? words | only(Alarm::Other) : words;
}

/// Stored ones are history.
bool isPresentErrorFlags(const Record& record)
{
    const ByteView vifs = record.vifs();
    const bool hasPlainVife =
        vifs.size() == 3 && vifs[1] == 0x97 && (vifs[2] == 0x00 || vifs[2] == 0x1C || vifs[2] == 0x1D);
    if (vifs[0] != 0xFD || !(hasPlainVife || (vifs.size() == 2 && vifs[1] == 0x17)))
        return false;
    const Register which = record.whichRegister();
    return which.storage == 0 && which.tariff == 0 && which.subunit == 0 &&
           (which.function == 0 || which.function == 3) && (record.header[0] & 0x0F) != 0x0D && !record.value.empty();
}

std::optional<std::uint64_t> errorFlagsIn(const RecordList& list)
{
    std::optional<std::uint64_t> flags;
    for (const Record& record : list.records)
        if (isPresentErrorFlags(record))
            flags = flags.value_or(0) | littleEndian(record.value);
    return flags;
}

std::optional<std::uint64_t> numberFor(const AlarmRule& rule, const MeterMessage& message)
{
    using enum AlarmRule::Place;
    const ByteView data = message.list.manufacturerData.value_or(ByteView());
    switch (rule.place) {
    case Flags: return errorFlagsIn(message.list);
    case Status: return message.status;
    case State: return message.state.empty() ? std::nullopt : std::optional(littleEndian(message.state));
    case MakersData: return data.size() >= 2 && data[0] == 0x01 ? std::optional(data[1]) : std::nullopt;
    default: break;
    }
    for (const Record& record : message.list.records)
        if (equal(record.header, rule.header))
            return rule.place == DateRecord ? std::uint64_t{decodeDate(record.value).has_value()}
                                            : littleEndian(record.value);
    return std::nullopt;
}

} // namespace

const AlarmRow& rowOf(Alarm alarm)
{
    return AlarmRows.at(static_cast<std::size_t>(alarm));
}

std::string_view nameOf(Alarm alarm)
{
    return rowOf(alarm).name;
}

std::vector<Alarm> alarmsAmong(AlarmSet alarms)
{
    std::vector<Alarm> all;
    for (std::size_t bit = 0; bit < alarms.size(); ++bit)
        if (alarms[bit])
            all.push_back(static_cast<Alarm>(bit));
    std::ranges::sort(all, {}, [](Alarm alarm) { return nameOf(alarm); });
    return all;
}

std::string describeAlarms(AlarmSet alarms)
{
    std::vector<std::string> names;
    for (const Alarm alarm : alarmsAmong(alarms))
        names.emplace_back(nameOf(alarm));
    return joined(names, ", ");
}

AlarmSigns AlarmSigns::in(const MeterMessage& message)
{
    AlarmSigns signs;
    const Byte status = message.status;
    signs.bySource[StatusByte] = (status & 0x04) != 0 ? only(Alarm::Battery) : AlarmSet();
    if ((status & 0x18) != 0 || (status & 3) == 2)
        signs.summary |= only(Alarm::Device);
    if ((status & 3) == 3)
        signs.summary |= only(Alarm::Other);
    for (const AlarmRule& rule : alarmRules()) {
        const auto sent = rule.family.has(message.meter) ? numberFor(rule, message) : std::nullopt;
        using enum AlarmRule::Place;
        auto& words = signs.bySource[rule.place == Flags ? ErrorFlags : rule.place == Status ? StatusByte : MakersOwn];
        // The first row for a family's flags is the only one; the last is for any other.
        if (sent && !(rule.place == Flags && words))
            words = words.value_or(AlarmSet()) | wordsFor(*sent, rule);
    }
    return signs;
}

AlarmSet AlarmSigns::settle()
{
    AlarmSet all;
    for (const auto& words : bySource)
        all |= words.value_or(AlarmSet());
    if ((all & ~(only(Alarm::Battery) | only(Alarm::Other))).any())
        return all;
    bySource[StatusByte] = bySource[StatusByte].value_or(AlarmSet()) | summary;
    return all | summary;
}

AlarmSet possibleAlarmsOf(const Address& meter)
{
    AlarmSet possible = only(Alarm::Battery) | only(Alarm::Device) | only(Alarm::Other);
    const Address known = MeterMessage::of(meter, {}).meter;
    for (const AlarmRule& rule : alarmRules())
        for (const AlarmRule::Bits& bits : rule.bits)
            possible |= rule.family.has(known) ? only(bits.word) : AlarmSet();
    return possible;
}

} // namespace bridge::wmbus

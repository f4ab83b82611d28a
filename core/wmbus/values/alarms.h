#pragma once

#include "base/phrase.h"
#include "wmbus/values/family.h"

/// One set of words for what meters of every make report.
namespace bridge::wmbus {

/// The values are bits on Modbus, and are in the store.
enum class Alarm : Byte {
    Leak,
    Burst,
    Backflow,
    Dry,
    NoFlow,
    Overflow,
    Frost,
    Overheat,
    Tamper,
    Battery,
    Sensor,
    Device,
    Smoke,
    Open,
    Other,
    Count
};
using AlarmSet = std::bitset<static_cast<std::size_t>(Alarm::Count)>;

struct AlarmRow {
    std::string_view name;
    /// Of its binary sensor in Home Assistant.
    std::string_view deviceClass;
    /// They must fit a line of the panel.
    Phrase words;
};

const AlarmRow& rowOf(Alarm alarm);
std::string_view nameOf(Alarm alarm);
/// In the order of their names.
std::vector<Alarm> alarmsAmong(AlarmSet alarms);
std::string describeAlarms(AlarmSet alarms);

/// What one telegram tells. A meter that alternates may send its flags in only some, so each source is apart.
struct AlarmSigns {
    enum Source { ErrorFlags, MakersOwn, StatusByte, SourceCount };

    /// Nothing for a source that the telegram lacks.
    std::array<std::optional<AlarmSet>, SourceCount> bySource;
    /// The status byte's general bits, which real meters set for a leak or an opened case too.
    AlarmSet summary;

    static AlarmSigns in(const MeterMessage& message);
    /// Adds the summary to the status byte's, unless another word explains it; and gives all.
    AlarmSet settle();
};

/// All that a meter of its family can report.
AlarmSet possibleAlarmsOf(const Address& meter);

} // namespace bridge::wmbus

#pragma once

#include "wmbus/values/alarms.h"

namespace bridge::meterdb {

/// One alarm of one meter, from the first telegram that had it to the first that did not.
struct AlarmSpell {
    wmbus::Alarm alarm{};
    Instant start;
    Deadline end = {};
    /// How often it came within this spell.
    std::uint32_t times = 1;
    /// A bit for each `AlarmSigns::Source` that has it, and when one last did.
    Byte sources = 0;
    Instant lastSeen = {};
};

/// A meter's present and latest alarms. It is saved with the readings, so an alarm costs no write of its own.
struct AlarmLog {
    static constexpr std::size_t MostSpells = 32;
    /// An alarm that is back within this goes on with its last spell, so a flapping bit pushes no other out.
    static constexpr Duration ShortestPause = 1h;
    /// So long an alarm stands while the meter's telegrams lack the record that had it.
    static constexpr Duration LongestSilence = 12h;

    /// The oldest first.
    std::vector<AlarmSpell> spells;

    void note(const wmbus::AlarmSigns& told, Instant at);
    wmbus::AlarmSet present() const;
};

} // namespace bridge::meterdb

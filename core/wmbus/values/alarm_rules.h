#pragma once

#include "wmbus/values/alarms.h"

namespace bridge::wmbus {

/// What the bits in one place of one family's telegrams mean. Any other bit there is `other`, but not in the status
/// byte.
struct AlarmRule {
    enum class Place {
        Flags,
        Status,
        /// The record with `header`.
        OwnRecord,
        /// The same; it counts as 1 if it holds a valid date.
        DateRecord,
        /// `MeterMessage::state`.
        State,
        /// The second byte of the manufacturer data, if the first is 01.
        MakersData,
    };
    struct Bits {
        std::uint64_t mask = 0;
        Alarm word{};
        Basis basis = Basis::Told;
        /// If there is one, the masked bits must be just this; else any of them counts.
        std::uint64_t code = 0;
    };

    std::string_view title;
    Family family;
    Place place = Place::Flags;
    std::vector<Bits> bits;
    /// History, durations and settings.
    std::uint64_t ignored = 0;
    Bytes header = {};
};

std::span<const AlarmRule> alarmRules();

} // namespace bridge::wmbus

#pragma once

#include "config/settings.h"
#include "meterdb/meter_list.h"

namespace bridge::meterdb {

/// All that people decide, apart from the meters.
struct Configuration {
    config::Settings settings;
    Deadline installUntil;
    /// The config file's settings as they were last applied, by name.
    std::map<std::string, std::string> fromConfigFile;

    bool operator==(const Configuration&) const = default;
};

/// What the appliance notes by itself.
struct Observations {
    std::uint32_t radioRestarts = 0;
    /// Where a wired meter on the master port has answered.
    PrimarySet wiredPrimaries;
    /// What the appliance last ran with, for commands that work on the store alone.
    std::size_t capacity = 0;
};

/// Ties the appliance's time line to the machine's clocks, so that the next start can tell how long it was down.
struct ClockMark {
    Instant at;
    std::chrono::sys_time<Duration> calendar;
    std::string bootId;
    Duration sinceBoot{};

    /// The time that has certainly or probably passed until `later`. Never negative, whatever the calendar did.
    Duration timeUntil(const ClockMark& later) const;
};

/// A difference between two states of the appliance: a user's change, what is still to be saved, or,
/// with everything dropped first, a whole store or backup.
struct Delta {
    bool dropsMeters = false;
    bool dropsFormats = false;
    std::optional<Configuration> configuration;
    std::optional<Observations> observations;
    /// No setup means that the meter is deleted.
    std::map<Address, std::optional<MeterSetup>> meters;
    std::map<ExpectedId, std::optional<MeterSetup>> expected;
    /// Setting a key, even the same again, clears what the meter has proved.
    std::set<Address> keysSet;
    bool globalKeySet = false;
    std::vector<std::pair<Address, Heard>> heard;
    std::vector<wmbus::RankedFormat> formats;
    std::optional<ClockMark> clock;

    bool changesSetup() const;
    bool isEmpty() const { return !changesSetup() && !observations && heard.empty(); }
};

} // namespace bridge::meterdb

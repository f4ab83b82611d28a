#pragma once

#include "config/connection.h"
#include "config/settings.h"
#include "meterdb/meters/meter_list.h"
#include "meterdb/state/downtime.h"
#include "meterdb/state/web_access.h"

/// The appliance's whole state, as a store or a backup holds it.
namespace bridge::meterdb {

/// As a user gave them, by name.
using Options = std::map<std::string, std::string, std::less<>>;

/// All that people decide, apart from the meters.
struct Configuration {
    config::Settings settings;
    Deadline installUntil;
    /// The config file's settings as they were last applied: a `fingerprintOf` each, by name.
    std::map<std::string, std::string> fromConfigFile;
    /// It belongs to this unit: a backup neither holds it nor changes it.
    WebAccess web = {};
    /// The scheduled reports, by name.
    std::map<std::string, Options> schedules = {};
    /// Those that were set on the page.
    std::vector<config::Connection> connections = {};

    bool operator==(const Configuration&) const = default;
};

/// Text that tells whether a value was edited. A key cannot be had back from it, so it may outlive a factory reset.
std::string fingerprintOf(const config::SettingRow& row, const config::SettingValue& value);

/// A board or a forwarder: its address or topic, and the port or topic filter that it comes by.
struct NetworkRadioName {
    std::string name;
    std::string via;

    bool operator==(const NetworkRadioName&) const = default;
};

/// What the appliance notes by itself.
struct Observations {
    std::uint32_t radioRestarts = 0;
    /// Where a wired meter on the master port has answered.
    PrimarySet wiredPrimaries;
    /// What the appliance last ran with, for commands that work on the store alone.
    std::size_t capacity = 0;
    /// Those that have sent, so that one is missed which does not come back after a power cut.
    std::vector<NetworkRadioName> networkRadios = {};
};

struct StoredMeter {
    MeterSetup setup;
    std::optional<Proof> proof = {};
};

/// What cannot be had again if it is lost.
struct Setup {
    /// Missing at the first start.
    std::optional<Configuration> configuration;
    Observations observations;
    std::map<Address, StoredMeter> meters;
    std::map<ExpectedId, MeterSetup> expected;
    std::vector<Bytes> suppliedFormats;
    /// That was ever given; its meter may have gone.
    Slot highestSlot = {};

    std::size_t meterCount() const { return meters.size() + expected.size(); }
};

/// For a setup from before there were slots: by primary address, then by address. False, if no meter lacked one.
bool giveMissingSlots(Setup& setup);

/// What the meters will send again.
struct Readings {
    /// Without decoded records.
    std::vector<std::pair<Address, Heard>> heard;
    std::vector<wmbus::RankedFormat> learntFormats;
};

struct Snapshot {
    Setup setup;
    Readings readings;
    std::optional<SavedClock> clock;
};

} // namespace bridge::meterdb

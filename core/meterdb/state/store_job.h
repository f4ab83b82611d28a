#pragma once

#include "meterdb/state/change.h"

/// What goes to the store's thread, and what comes back.
namespace bridge::meterdb {

/// What the air has changed in the setup.
struct SetupUpdate {
    std::optional<Observations> observations;
    /// Nothing for a meter that has gone.
    std::vector<std::pair<Address, std::optional<StoredMeter>>> meters;
    std::set<ExpectedId> claimedEntries;
    Slot highestSlot = {};

    bool isEmpty() const { return !observations && meters.empty() && claimedEntries.empty(); }
};

struct ReadingsUpdate {
    bool replacesAll = false;
    bool replacesFormats = false;
    Readings readings;
    std::vector<Address> goneMeters;
};

struct StoreJob {
    enum class Upkeep { None, UpdateCopy, UpdateCopyAndCheck };

    /// Whole when nobody knows what the files hold.
    std::variant<SetupUpdate, Setup> setup;
    std::optional<Change> change;
    std::optional<ReadingsUpdate> readings;
    Upkeep upkeep = Upkeep::None;
    SavedClock clock = {};

    bool hasWholeSetup() const { return std::holds_alternative<Setup>(setup); }
};

/// The three parts fail apart. After a failure of setup or readings, that part must come whole.
struct StoreReport {
    /// Whether the change is stored.
    Result<> setup;
    Result<> readings = {};
    Result<> copy = {};
    /// Damage that was found on the way.
    std::vector<std::string> findings = {};
};

} // namespace bridge::meterdb

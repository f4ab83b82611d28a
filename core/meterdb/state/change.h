#pragma once

#include "meterdb/state/snapshot.h"

namespace bridge::meterdb {

/// What a user's operations come to. It is stored whole, and only then applied to memory.
struct Change {
    /// From a restore or a factory reset: it takes the place of everything.
    std::optional<Snapshot> replacement;
    bool isFactoryReset = false;

    std::optional<Configuration> configuration;
    bool deletesAllMeters = false;
    /// No setup means that the meter is deleted.
    std::map<Address, std::optional<MeterSetup>> meters;
    std::map<ExpectedId, std::optional<MeterSetup>> expected;
    /// With any change of the list.
    Slot highestSlot = {};
    /// Setting a key, even the same again, clears what the meters that rely on it have shown.
    std::set<Address> trustCleared;
    bool setsGlobalKey = false;
    /// While it is applied: meters whose setup has changed, and whose telegrams must still be decoded again.
    std::vector<Address> toReopen;
    std::vector<Bytes> suppliedFormats;

    bool isEmpty() const
    {
        return !replacement && !configuration && !deletesAllMeters && meters.empty() && expected.empty() &&
               trustCleared.empty() && !setsGlobalKey && toReopen.empty() && suppliedFormats.empty();
    }
};

} // namespace bridge::meterdb

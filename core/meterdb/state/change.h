#pragma once

#include "meterdb/state/snapshot.h"

namespace bridge::meterdb {

/// What the ledger is told.
struct Exchange : ExchangeFacts {
    /// `Mistyped` says that no meter was exchanged, and only the id was wrong.
    enum class Step { Made, Corrected, Undone, Mistyped };

    Step step = Step::Made;
    FormerEntry old;
    MeterHandle successor;
    /// The one that this step takes out of the list.
    std::optional<MeterHandle> leaving = {};
};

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
    std::optional<Exchange> exchange;
    /// While it is applied: how far the meters of a list that goes have been seen off.
    std::optional<MeterHandle> leavingFrom = Address();

    bool isEmpty() const
    {
        return !replacement && !configuration && !deletesAllMeters && meters.empty() && expected.empty() &&
               trustCleared.empty() && !setsGlobalKey && toReopen.empty() && suppliedFormats.empty() && !exchange;
    }
};

} // namespace bridge::meterdb

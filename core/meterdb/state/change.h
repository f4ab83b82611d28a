#pragma once

#include "meterdb/state/snapshot.h"

namespace bridge::meterdb {

/// What the installer says of an exchange. The readings are of the total that is billed.
struct ExchangeFacts {
    std::optional<Date> on;
    std::optional<wmbus::Decimal> final;
    std::optional<wmbus::Decimal> initial;
    /// The old id was only mistyped, so no meter was exchanged.
    bool correctsId = false;

    /// Each as a user writes it, with a decimal point or comma.
    static Result<ExchangeFacts> read(const Options& given);
    bool isEmpty() const { return !on && !final && !initial; }
};

struct Exchange : ExchangeFacts {
    MeterHandle old;
    MeterHandle successor;
    MeterId predecessor;
    /// It was made before, and only the facts change.
    bool corrects = false;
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

#include "meterdb/state/snapshot.h"

#include "wmbus/security/primitives.h"

#include <algorithm>

namespace bridge::meterdb {

std::string fingerprintOf(const config::SettingRow& row, const config::SettingValue& value)
{
    const auto* key = std::get_if<Key>(&value);
    return key != nullptr ? "#" + toHex(wmbus::crypto::aesCmac(*key, asBytes(row.name)))
                          : config::formatValue(row, value);
}

bool giveMissingSlots(Setup& setup)
{
    std::vector<MeterSetup*> all;
    all.reserve(setup.meterCount());
    for (auto& [address, meter] : setup.meters)
        all.push_back(&meter.setup);
    for (auto& [id, entry] : setup.expected)
        all.push_back(&entry);

    // What was put together from damaged files can have a slot twice.
    std::ranges::stable_sort(all, {}, &MeterSetup::slot);
    std::vector<MeterSetup*> lacking;
    for (Slot last; MeterSetup * meter : all) {
        if (meter->slot == last)
            lacking.push_back(meter);
        last = meter->slot;
        setup.highestSlot = std::max(setup.highestSlot, last);
    }
    std::ranges::stable_sort(lacking, {},
                             [](const MeterSetup* meter) { return meter->primary.value_or(PrimaryAddress{0xFF}); });
    for (MeterSetup* meter : lacking)
        meter->slot = setup.highestSlot = setup.highestSlot.next();
    return !lacking.empty();
}

} // namespace bridge::meterdb

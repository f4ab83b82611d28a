#include "meterdb/change/restoring.h"

#include "meterdb/change/config_entries.h"
#include "meterdb/meters/meter_name.h"

namespace bridge::meterdb {

using config::Setting;

namespace {

/// Moves a backup's times to our time line, and gives by how much. Readings whose age nobody can tell are left out.
Duration moveToPresent(Readings& readings, const SavedClock& saved, const ClockMark& present)
{
    ClockMark tolerant = present;
    tolerant.calendar += 1h; // two units' clocks never quite agree
    const Instant unknownUntil = !saved.mark.canTellTimeUntil(tolerant) ? Instant::max()
                                 : saved.doubt                          ? saved.doubt->until
                                                                        : Instant::min();
    const Duration shift = present.at - saved.mark.timeUntil(present) - saved.mark.at;
    for (auto& [address, heard] : readings.heard) {
        std::erase_if(heard.readings, [&](const Reading& reading) { return reading.heard.at <= unknownUntil; });
        heard.age(-shift);
    }
    return shift;
}

void takeOver(Draft& draft, Configuration configuration)
{
    configuration.fromConfigFile = afterRestore(draft.configuration().fromConfigFile);
    configuration.web = draft.configuration().web;
    // A backup from before they were stored must not cut off the radios and the master.
    if (configuration.connections.empty())
        configuration.connections = draft.configuration().connections;
    draft.configuration() = std::move(configuration);
    draft.keepTag();
}

/// Of the meter or its successor, if that still has the backup's primary address.
std::optional<Slot> presentSlotOf(const Draft& draft, const MeterHandle& meter, const MeterSetup& stored)
{
    const MeterList& meters = draft.receiver().meters();
    for (const MeterHandle& listed : candidatesFor(draft.list().listedAs(meter), meters))
        if (const MeterSetup present = draft.list().setupOf(listed).value();
            present.primary == stored.primary || (!stored.primary && listed != meter))
            return present.slot;
    const auto holder = draft.list().holderOf(stored.slot);
    const MeterSetup successor = holder ? draft.list().setupOf(*holder).value() : MeterSetup();
    return successor.predecessor && successor.primary == stored.primary ? std::optional(stored.slot) : std::nullopt;
}

} // namespace

void giveSlotsTo(Draft& draft, Setup& setup)
{
    const bool hadNone = setup.meterCount() > 0 && !setup.highestSlot.isGiven();
    if (!giveMissingSlots(setup) || !hadNone)
        return;
    const bool isOwn = setup.configuration && setup.configuration->settings.digits(Setting::SerialNumber) ==
                                                  draft.settings().digits(Setting::SerialNumber);
    // By the slot that an upgrade of the backup's list would give.
    std::map<Slot, std::pair<MeterSetup*, Slot>> kept;
    std::vector<MeterSetup*> gone;
    const auto compare = [&](const MeterHandle& meter, MeterSetup& stored) {
        const auto present = isOwn ? presentSlotOf(draft, meter, stored) : std::nullopt;
        present ? void(kept[stored.slot] = {&stored, *present}) : gone.push_back(&stored);
    };
    for (auto& [address, meter] : setup.meters)
        compare(address, meter.setup);
    for (auto& [id, entry] : setup.expected)
        compare(id, entry);
    // A list that was made anew after a reset says nothing of the upgrade.
    const bool wasUpgraded = kept.size() >= gone.size() &&
                             std::ranges::is_sorted(kept, {}, [](const auto& one) { return one.second.second; });
    if (wasUpgraded) {
        bool hasMoved = false;
        for (auto& [slot, meter] : kept)
            hasMoved = std::exchange(meter.first->slot, meter.second) != meter.second || hasMoved;
        for (MeterSetup* meter : gone)
            meter->slot = hasMoved || draft.list().holderOf(meter->slot) ? Slot() : meter->slot;
        setup.highestSlot = draft.list().highestSlot();
    }
    if (giveMissingSlots(setup) || !wasUpgraded)
        draft.consequences().note("the backup is older than Modbus slots, so new ones are given; hold 'modbus map' "
                                  "against what a PLC reads");
}

Result<> restore(Draft& draft, Snapshot snapshot, const ClockMark& present)
{
    if (const std::size_t count = snapshot.setup.meterCount(); count > draft.receiver().capacity())
        return failure("the backup holds {} meters, and this appliance has room for {}: raise its capacity", count,
                       draft.receiver().capacity());
    if (draft.list().size() > 0)
        draft.consequences().lose(
            Loss::Kind::Setup, fmt::format("replace all meters, keys and settings (meters: {} here, {} in the backup)",
                                           draft.list().size(), snapshot.setup.meterCount()));
    giveSlotsTo(draft, snapshot.setup);
    // Its PLCs may still read the slots of meters that came after the backup.
    if (snapshot.setup.configuration.value().settings.digits(Setting::SerialNumber) ==
        draft.settings().digits(Setting::SerialNumber))
        snapshot.setup.highestSlot = std::max(snapshot.setup.highestSlot, draft.list().highestSlot());
    const std::int64_t daysKept = draft.settings().number(Setting::HistoryDays);
    takeOver(draft, snapshot.setup.configuration.value());
    // What a shorter span deletes would be gone for good.
    if (draft.receiver().meters().size() > 0 && draft.settings().number(Setting::HistoryDays) < daysKept) {
        draft.configuration().settings.set(Setting::HistoryDays, daysKept);
        draft.consequences().note(
            fmt::format("history-days stays {}: the backup's would delete daily readings", daysKept));
    }
    if (!snapshot.clock) {
        snapshot.readings.heard.clear();
        draft.configuration().installUntil.reset();
    }
    const Duration shift = moveToPresent(snapshot.readings, snapshot.clock.value_or(SavedClock{present}), present);
    if (draft.configuration().installUntil)
        *draft.configuration().installUntil += shift;
    draft.change() = {.replacement = std::move(snapshot)};
    return {};
}

} // namespace bridge::meterdb

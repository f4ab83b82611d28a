#include "meterdb/change/salvaging.h"

#include "meterdb/change/meter_changes.h"
#include "meterdb/change/restoring.h"
#include "meterdb/meters/meter_name.h"

namespace bridge::meterdb {
namespace {

bool wasSetUpByHand(const MeterSetup& setup)
{
    return setup.key || !setup.name.empty();
}

void salvageSettings(Draft& draft, const config::Settings& salvaged, bool takesIdentity)
{
    using config::Setting;
    config::Settings& merged = draft.configuration().settings;
    const config::Settings factory(draft.settings().digits(Setting::SerialNumber));
    for (const config::SettingRow& row : config::settingTable()) {
        const bool isIdentity =
            row.id == Setting::SerialNumber || row.id == Setting::SecondaryAddress || row.id == Setting::PrimaryAddress;
        const bool wouldDeleteDays =
            row.id == Setting::HistoryDays && salvaged.number(row.id) < draft.settings().number(row.id);
        if (!row.live && row.id != Setting::GlobalKey && row.id != Setting::InstallContinuous && !wouldDeleteDays &&
            (takesIdentity || !isIdentity) && draft.settings().value(row.id) == factory.value(row.id))
            merged.set(row.id, salvaged.value(row.id));
    }
    if (const auto key = salvaged.globalKey(); key && !draft.settings().globalKey()) {
        merged.set(Setting::GlobalKey, *key);
        draft.change().setsGlobalKey = true;
    }
    draft.keepTag();
}

/// PLCs know a slot as the salvaged meter's, unless its holder was set up on purpose.
Result<> salvageSlot(Draft& draft, const MeterHandle& meter, MeterSetup& stored)
{
    const Slot present = draft.list().setupOf(meter).value_or(MeterSetup()).slot;
    const auto holder = draft.list().holderOf(stored.slot);
    if (holder && holder != meter && !wasSetUpByHand(*draft.list().setupOf(*holder)))
        return putMeter(draft, *holder, {.slot = Slot()});
    if (holder && holder != meter)
        draft.consequences().note(fmt::format("meter {} does not get its slot {} back: that is now the slot of {}",
                                              textOf(meter), stored.slot.number, textOf(*holder)));
    if (holder || !stored.slot.isGiven())
        stored.slot = present;
    return {};
}

/// Its name and slot are another meter's now. Brought back, it would be billed beside that one.
bool wasExchanged(Draft& draft, const MeterHandle& meter, const MeterSetup& stored)
{
    const auto holder = draft.list().holderOf(stored.slot);
    if (draft.list().setupOf(meter) || !holder || stored.name.empty() ||
        draft.list().setupOf(*holder)->name != stored.name)
        return false;
    draft.consequences().note(
        fmt::format("meter {} is left out: {} has its name and slot now", textOf(meter), textOf(*holder)));
    return true;
}

Result<> salvageMeter(Draft& draft, const MeterHandle& meter, MeterSetup stored,
                      const std::multimap<PrimaryAddress, MeterHandle>& holders)
{
    const auto* address = std::get_if<Address>(&meter);
    if (wasExchanged(draft, meter, stored))
        return {};
    if (const auto present = draft.list().setupOf(meter); present && wasSetUpByHand(*present)) {
        if (present->key && stored.key && present->key != stored.key)
            draft.consequences().note(fmt::format("meter {} keeps its key; the file has another", textOf(meter)));
        MeterEdit lacking{.name = present->name.empty() ? stored.name : present->name};
        if (!present->key && stored.key)
            lacking.key = stored.key;
        if (!present->primary && stored.primary && draft.list().primaryUse().holdersOf(*stored.primary) == 0)
            lacking.primary = stored.primary;
        return putMeter(draft, meter, lacking);
    }
    // Masters know the address as the salvaged meter's, unless someone has given it to another on purpose.
    std::vector<MeterHandle> displaced;
    for (auto [holder, end] = holders.equal_range(stored.primary.value_or(PrimaryAddress{0xFF})); holder != end;
         ++holder) {
        const MeterSetup its = draft.list().setupOf(holder->second).value_or(MeterSetup());
        if (holder->second == meter || its.primary != stored.primary)
            continue;
        if (wasSetUpByHand(its)) {
            draft.consequences().note(fmt::format("meter {} gets no primary address: its {} is now that of {}",
                                                  textOf(meter), stored.primary->value, textOf(holder->second)));
            stored.primary.reset();
            displaced.clear();
            break;
        }
        displaced.push_back(holder->second);
    }
    for (const MeterHandle& other : displaced)
        if (auto moved = putMeter(draft, other, {.primary = std::optional<PrimaryAddress>()}); !moved)
            return moved;
    if (address != nullptr)
        draft.list().clearTrustInKeyOf(*address);
    return salvageSlot(draft, meter, stored).and_then([&] { return draft.list().place(meter, stored); });
}

/// The file's meter takes the place of an entry that waits for it; else its telegrams would pass that entry by.
Result<> claimForSalvaged(Draft& draft, const Address& address, const Setup& salvaged)
{
    const MeterHandle listed = draft.list().listedAs(address);
    const auto* entry = std::get_if<ExpectedId>(&listed);
    if (entry == nullptr || salvaged.expected.contains(*entry))
        return {};
    const MeterSetup waiting = draft.list().setupOf(listed).value();
    const std::optional<Key>& key = salvaged.meters.at(address).setup.key;
    return waiting.key && key && waiting.key != key ? Result<>()
                                                    : putMeter(draft, address, {.primary = waiting.primary});
}

} // namespace

Result<> salvage(Draft& draft, Setup setup)
{
    if (draft.list().size() > 0)
        draft.consequences().lose(Loss::Kind::Setup, "add the file's meters, keys and settings where they are lacking");
    giveSlotsTo(draft, setup);
    // Another building's backup must not turn a receiver that is in use into that building's.
    bool isInUse = false;
    bool sharesMeters = false;
    for (const MeterHandle& meter : draft.receiver().meters().handles()) {
        const auto* address = std::get_if<Address>(&meter);
        isInUse = isInUse || wasSetUpByHand(draft.list().setupOf(meter).value());
        const auto next = setup.meters.lower_bound({idOf(meter)});
        sharesMeters = sharesMeters || (next != setup.meters.end() && next->first.id == idOf(meter)) ||
                       (address == nullptr && setup.expected.contains(std::get<ExpectedId>(meter)));
    }
    if (setup.configuration)
        salvageSettings(draft, setup.configuration->settings, !isInUse || sharesMeters);
    draft.change().suppliedFormats = setup.suppliedFormats;
    draft.list().reserveSlotsUpTo(setup.highestSlot);

    // A device that only stood in for an entry must not get it for good, where the list has that entry too.
    std::erase_if(setup.meters, [&](const auto& stored) {
        const auto& entry = stored.second.setup.standsInFor;
        return entry && !draft.list().setupOf(stored.first) &&
               !candidatesFor(*entry, draft.receiver().meters()).empty() &&
               setup.expected.emplace(*entry, stored.second.setup).second;
    });
    for (const auto& [address, meter] : setup.meters)
        if (auto done = claimForSalvaged(draft, address, setup); !done)
            return done;
    const auto holders = draft.list().holdersOf(PrimarySet().set());
    for (const auto& [address, meter] : setup.meters)
        if (auto done = salvageMeter(draft, address, meter.setup, holders); !done)
            return done;
    for (const auto& [id, entry] : setup.expected) {
        // An entry may have found its meter since.
        const std::vector<MeterHandle> listed = candidatesFor(id, draft.receiver().meters());
        const auto* found = listed.size() == 1 ? std::get_if<Address>(listed.data()) : nullptr;
        const bool isInstalled = found != nullptr && !setup.meters.contains(*found) &&
                                 !(entry.key && draft.keyGuard().isAboutAnother(*found, *entry.key));
        MeterSetup stored = entry;
        stored.holdEntry(isInstalled ? std::optional(id) : std::nullopt);
        if (auto done = salvageMeter(draft, isInstalled ? listed[0] : id, stored, holders); !done)
            return done;
    }
    for (const auto& [primary, holder] : holders) {
        if (draft.list().setupOf(holder).value().primary)
            continue;
        if (auto moved = putMeter(draft, holder, {.primary = draft.list().lowestFreePrimary()}); !moved)
            return moved;
        draft.consequences().note(fmt::format("meter {} leaves the primary address {}", textOf(holder), primary.value));
    }
    return {};
}

} // namespace bridge::meterdb

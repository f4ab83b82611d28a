#include "meterdb/change/salvaging.h"

#include "meterdb/change/meter_changes.h"
#include "meterdb/change/restoring.h"
#include "meterdb/meters/meter_name.h"

namespace bridge::meterdb {
namespace {

bool wasSetUpByHand(const MeterSetup& setup)
{
    return setup.key || !setup.name.empty() || setup.isSuccessor;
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
Result<> salvageSlot(Draft& draft, const MeterHandle& meter, MeterSetup& stored, bool isOwn)
{
    const Slot present = draft.list().setupOf(meter).value_or(MeterSetup()).slot;
    const auto holder = draft.list().holderOf(stored.slot);
    if (holder && holder != meter && isOwn && !wasSetUpByHand(*draft.list().setupOf(*holder))) {
        draft.consequences().note(fmt::format("meter {} leaves the slot {}", textOf(*holder), stored.slot.number));
        return putMeter(draft, *holder, {.slot = Slot()});
    }
    if (holder && holder != meter)
        draft.consequences().note(fmt::format("meter {} does not get its slot {} back: that is now the slot of {}",
                                              textOf(meter), stored.slot.number, textOf(*holder)));
    if (holder || !stored.slot.isGiven())
        stored.slot = present;
    return {};
}

/// Its place is another meter's now. Brought back, it would be billed beside that one.
bool wasExchanged(Draft& draft, const MeterHandle& meter, const MeterSetup& stored, bool isOwn)
{
    const auto holder = draft.list().holderOf(stored.slot);
    if (draft.list().setupOf(meter) || !holder)
        return false;
    const MeterSetup its = draft.list().setupOf(*holder).value();
    if ((stored.name.empty() || its.name != stored.name) && !(isOwn && its.isSuccessor))
        return false;
    draft.consequences().note(
        fmt::format("meter {} is left out: {} has taken its place", textOf(meter), textOf(*holder)));
    return true;
}

Result<> salvageMeter(Draft& draft, const MeterHandle& meter, MeterSetup stored,
                      const std::multimap<PrimaryAddress, MeterHandle>& holders, bool isOwn)
{
    const auto* address = std::get_if<Address>(&meter);
    if (wasExchanged(draft, meter, stored, isOwn))
        return {};
    if (const auto present = draft.list().setupOf(meter); present && (wasSetUpByHand(*present) || !isOwn)) {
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
        if (wasSetUpByHand(its) || !isOwn) {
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
    return salvageSlot(draft, meter, stored, isOwn).and_then([&] { return draft.list().place(meter, stored); });
}

/// The file's meter takes the place of an entry that waits for it, or of a device that stands in for that.
Result<> claimForSalvaged(Draft& draft, const Address& address, const Setup& salvaged)
{
    const std::optional<Key>& key = salvaged.meters.at(address).setup.key;
    MeterEdit edit{.key = key ? std::make_optional(key) : std::nullopt};
    const MeterHandle listed = draft.list().listedAs(address, edit);
    const auto* entry = std::get_if<ExpectedId>(&listed);
    const bool isInFile =
        entry != nullptr ? salvaged.expected.contains(*entry) : salvaged.meters.contains(std::get<Address>(listed));
    if (isInFile)
        return {};
    const MeterSetup waiting = draft.list().setupOf(listed).value();
    edit.primary = waiting.primary;
    return waiting.key && key && waiting.key != key ? Result<>() : putMeter(draft, address, edit);
}

/// Another building's backup must not turn a receiver that is in use into that building's, nor move its meters.
bool isOfThisBuilding(const Draft& draft, const Setup& file)
{
    const auto isInFile = [&](const MeterHandle& meter) {
        const auto installed = file.meters.lower_bound({idOf(meter)});
        const auto expected = file.expected.lower_bound({idOf(meter)});
        return (installed != file.meters.end() && installed->first.id == idOf(meter)) ||
               (expected != file.expected.end() && expected->first.id == idOf(meter));
    };
    const config::Setting serial = config::Setting::SerialNumber;
    return draft.list().size() == 0 || !file.configuration ||
           file.configuration->settings.digits(serial) == draft.settings().digits(serial) ||
           std::ranges::any_of(draft.receiver().meters().handles(), isInFile);
}

/// The device that the file's entry has found since, if any.
std::optional<Address> deviceFor(const Draft& draft, const ExpectedId& id, const Setup& file)
{
    const std::vector<MeterHandle> listed = candidatesFor(id, draft.receiver().meters());
    const auto* found = listed.size() == 1 ? std::get_if<Address>(listed.data()) : nullptr;
    if (found == nullptr || file.meters.contains(*found) || !draft.list().setupOf(*found))
        return std::nullopt;
    const MeterSetup& entry = file.expected.at(id);
    return entry.key && draft.keyGuard().isAboutAnother(*found, *entry.key, entry.name) ? std::nullopt
                                                                                        : std::optional(*found);
}

} // namespace

Result<> salvage(Draft& draft, Setup setup)
{
    if (draft.list().size() > 0)
        draft.consequences().lose(Loss::Kind::Setup, "add the file's meters, keys and settings where they are lacking");
    giveSlotsTo(draft, setup);
    const bool isOwn = isOfThisBuilding(draft, setup);
    if (!isOwn)
        draft.consequences().note(
            "the file has no meter in common with this appliance, which keeps its own serial number and addresses");
    if (setup.configuration)
        salvageSettings(draft, setup.configuration->settings, isOwn);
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
        if (auto done = salvageMeter(draft, address, meter.setup, holders, isOwn); !done)
            return done;
    for (const auto& [id, entry] : setup.expected) {
        const std::optional<Address> device = deviceFor(draft, id, setup);
        MeterSetup stored = entry;
        stored.holdEntry(device ? std::optional(id) : std::nullopt);
        if (auto done = salvageMeter(draft, device ? MeterHandle(*device) : id, stored, holders, isOwn); !done)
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

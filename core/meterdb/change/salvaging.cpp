#include "meterdb/change/salvaging.h"

#include "meterdb/change/config_entries.h"
#include "meterdb/change/meter_edits.h"
#include "meterdb/change/restoring.h"
#include "meterdb/meters/meter_name.h"

namespace bridge::meterdb {
namespace {

bool wasSetUpByHand(const MeterSetup& setup)
{
    return setup.key || !setup.name.empty() || setup.predecessor;
}

/// By its id.
bool isIn(const Setup& file, const MeterHandle& meter)
{
    const auto installed = file.meters.lower_bound({idOf(meter)});
    const auto expected = file.expected.lower_bound({idOf(meter)});
    return (installed != file.meters.end() && installed->first.id == idOf(meter)) ||
           (expected != file.expected.end() && expected->first.id == idOf(meter));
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
    draft.configuration().fromConfigFile = afterRestore(draft.configuration().fromConfigFile);
    draft.keepTag();
}

void salvageConnections(std::vector<config::Connection>& present, const std::vector<config::Connection>& salvaged)
{
    using Kind = config::Connection::Kind;
    for (const config::Connection& one : salvaged) {
        const bool isOnlyOne = one.kind == Kind::Master || one.kind == Kind::Broker;
        if (std::ranges::none_of(
                present, [&](const auto& its) { return isOnlyOne ? its.kind == one.kind : its.isNamedAs(one); }))
            present.push_back(one);
    }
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

/// The meter in the list that the file's was exchanged for, or the other way round. Both would be billed.
std::optional<MeterHandle> exchangedWith(const Draft& draft, const MeterHandle& meter, const MeterSetup& stored,
                                         const Setup& file, const std::multimap<MeterId, MeterHandle>& successors)
{
    const auto present = draft.list().setupOf(meter);
    if (present && wasSetUpByHand(*present))
        return std::nullopt;
    if (const auto found = successors.find(idOf(meter)); found != successors.end() && !isIn(file, found->second))
        return found->second;
    const auto holder = draft.list().holderOf(stored.slot);
    if (!holder || isIn(file, *holder))
        return std::nullopt;
    // There may have been several exchanges between the two.
    const MeterSetup its = draft.list().setupOf(*holder).value();
    const bool isOfOnePlace =
        (its.predecessor || stored.predecessor) && !stored.name.empty() && its.name == stored.name;
    return isOfOnePlace || stored.predecessor == idOf(*holder) ? holder : std::nullopt;
}

/// Takes those out of the file that the list has a later or an earlier word on.
void leaveOutOutdated(Draft& draft, Setup& file)
{
    const auto successors = draft.receiver().meters().successors();
    std::set<MeterHandle> outdated;
    const auto judge = [&](const MeterHandle& meter, const MeterSetup& stored) {
        if (const auto other = exchangedWith(draft, meter, stored, file, successors)) {
            outdated.insert(meter);
            draft.consequences().note(fmt::format("meter {} is left out: the list has {} in its place, by an exchange; "
                                                  "if that is the old one, enter the exchange with 'meters replace', "
                                                  "and if it is a wrong new one, use 'meters replace --undo'",
                                                  textOf(meter), textOf(*other)));
        }
    };
    for (const auto& [address, meter] : file.meters)
        judge(address, meter.setup);
    for (const auto& [id, entry] : file.expected)
        judge(id, entry);
    std::erase_if(file.expected, [&](const auto& stored) { return outdated.contains(stored.first); });
    std::erase_if(file.meters, [&](const auto& stored) {
        const auto& [address, meter] = stored;
        const auto& entry = meter.setup.standsInFor;
        // A device that only stood in for an entry must not get it for good, where the list has that entry too.
        return outdated.contains(address) || (entry && draft.list().ownerOfEntry(address, meter.setup)) ||
               (entry && !draft.list().setupOf(address) && !candidatesFor(*entry, draft.receiver().meters()).empty() &&
                file.expected.emplace(*entry, meter.setup).second);
    });
}

/// Masters and PLCs that were set up by the file's list would read another meter.
void noteOtherPlace(Draft& draft, const MeterHandle& meter, const MeterSetup& present, const MeterSetup& stored)
{
    if (stored.primary && present.primary != stored.primary)
        draft.consequences().note(
            fmt::format("meter {} had the primary address {} in the file, and does not get it back", textOf(meter),
                        stored.primary->value));
    if (stored.slot.isGiven() && present.slot != stored.slot)
        draft.consequences().note(fmt::format(
            "meter {} keeps the Modbus slot {}; in the file it had {}, which a restore without --salvage gives back",
            textOf(meter), present.slot.number, stored.slot.number));
}

Result<> salvageMeter(Draft& draft, const MeterHandle& meter, MeterSetup stored,
                      const std::multimap<PrimaryAddress, MeterHandle>& holders, bool isOwn)
{
    const auto* address = std::get_if<Address>(&meter);
    if (const auto present = draft.list().setupOf(meter); present && (wasSetUpByHand(*present) || !isOwn)) {
        if (present->key && stored.key && present->key != stored.key)
            draft.consequences().note(fmt::format("meter {} keeps its key; the file has another", textOf(meter)));
        MeterEdit lacking{.name = present->name.empty() ? stored.name : present->name};
        if (!present->key && stored.key)
            lacking.key = stored.key;
        if (!present->primary && stored.primary && draft.list().primaryUse().holdersOf(*stored.primary) == 0)
            lacking.primary = stored.primary;
        lacking.keyIsFor = stored.standsInFor;
        noteOtherPlace(draft, meter, lacking.appliedTo(*present), stored);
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
    const config::Setting serial = config::Setting::SerialNumber;
    return draft.list().size() == 0 || !file.configuration ||
           file.configuration->settings.digits(serial) == draft.settings().digits(serial) ||
           std::ranges::any_of(draft.receiver().meters().handles(),
                               [&](const MeterHandle& meter) { return isIn(file, meter); });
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

/// Those whose primary address has gone back to a meter of the file get another.
template <typename Holders>
Result<> rehouse(Draft& draft, const Holders& holders)
{
    for (const auto& [primary, holder] : holders) {
        if (draft.list().setupOf(holder).value().primary)
            continue;
        if (auto moved = putMeter(draft, holder, {.primary = draft.list().lowestFreePrimary()}); !moved)
            return moved;
        if (draft.list().setupOf(holder)->primary != primary)
            draft.consequences().note(
                fmt::format("meter {} leaves the primary address {}", textOf(holder), primary.value));
    }
    return {};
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
    if (setup.configuration && isOwn) {
        draft.configuration().schedules.merge(setup.configuration->schedules);
        salvageConnections(draft.configuration().connections, setup.configuration->connections);
    }
    draft.change().suppliedFormats = setup.suppliedFormats;
    draft.list().reserveSlotsUpTo(setup.highestSlot);

    leaveOutOutdated(draft, setup);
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
    return rehouse(draft, holders);
}

} // namespace bridge::meterdb

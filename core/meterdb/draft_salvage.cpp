// Filling in, from a damaged or old file, what the appliance lacks. What people have set up since then stays.
#include "meterdb/draft.h"
#include "meterdb/meter_name.h"

namespace bridge::meterdb {
namespace {

bool wasSetUpByHand(const MeterSetup& setup)
{
    return setup.key || !setup.name.empty();
}

} // namespace

void Draft::salvageSettings(const config::Settings& salvaged, bool isRunning)
{
    using config::Setting;
    Configuration merged = m_configuration;
    const config::Settings factory(settings().digits(Setting::SerialNumber));
    for (const config::SettingRow& row : config::settingTable())
        if (!row.live && row.id != Setting::GlobalKey && row.id != Setting::InstallContinuous &&
            settings().value(row.id) == factory.value(row.id))
            merged.settings.set(row.id, salvaged.value(row.id));
    if (const auto key = salvaged.globalKey(); key && !settings().globalKey()) {
        merged.settings.set(Setting::GlobalKey, *key);
        m_change.setsGlobalKey = true;
    }
    takeOver(std::move(merged), isRunning);
}

/// PLCs know a slot as the salvaged meter's, unless its holder was set up on purpose.
Result<> Draft::salvageSlot(const MeterHandle& meter, MeterSetup& stored)
{
    const Slot present = setupOf(meter).value_or(MeterSetup()).slot;
    const auto holder = holderOf(stored.slot);
    if (holder && holder != meter && !wasSetUpByHand(*setupOf(*holder)))
        return putMeter(*holder, {.slot = Slot()});
    if (holder && holder != meter)
        m_notes.push_back(fmt::format("meter {} does not get its slot {} back: that is now the slot of {}",
                                      textOf(meter), stored.slot.number, textOf(*holder)));
    if (holder || !stored.slot.isGiven())
        stored.slot = present;
    return {};
}

Result<> Draft::salvageMeter(const MeterHandle& meter, MeterSetup stored,
                             const std::multimap<PrimaryAddress, MeterHandle>& holders)
{
    const auto* address = std::get_if<Address>(&meter);
    if (const auto present = setupOf(meter); present && wasSetUpByHand(*present)) {
        if (present->key && stored.key && present->key != stored.key)
            m_notes.push_back(fmt::format("meter {} keeps its key; the file has another", textOf(meter)));
        MeterEdit lacking{.name = present->name.empty() ? stored.name : present->name};
        if (!present->key && stored.key)
            lacking.key = stored.key;
        return putMeter(meter, lacking);
    }
    // Masters know the address as the salvaged meter's, unless someone has given it to another on purpose.
    std::vector<MeterHandle> displaced;
    for (auto [holder, end] = holders.equal_range(stored.primary.value_or(PrimaryAddress{0xFF})); holder != end;
         ++holder) {
        const MeterSetup its = setupOf(holder->second).value();
        if (holder->second == meter || its.primary != stored.primary)
            continue;
        if (wasSetUpByHand(its)) {
            m_notes.push_back(fmt::format("meter {} gets no primary address: its {} is now that of {}", textOf(meter),
                                          stored.primary->value, textOf(holder->second)));
            stored.primary.reset();
            displaced.clear();
            break;
        }
        displaced.push_back(holder->second);
    }
    for (const MeterHandle& other : displaced)
        if (auto moved = putMeter(other, {.primary = std::optional<PrimaryAddress>()}); !moved)
            return moved;
    if (address != nullptr)
        clearTrustInKeyOf(*address);
    return salvageSlot(meter, stored).and_then([&] { return place(meter, stored); });
}

Result<> Draft::salvage(const Setup& setup, bool isRunning)
{
    if (setup.configuration)
        salvageSettings(setup.configuration->settings, isRunning);
    m_change.suppliedFormats = setup.suppliedFormats;
    reserveSlotsUpTo(setup.highestSlot);

    const auto holders = holdersOf(PrimarySet().set());
    for (const auto& [address, meter] : setup.meters)
        if (auto done = salvageMeter(address, meter.setup, holders); !done)
            return done;
    for (const auto& [id, entry] : setup.expected) {
        // An entry may have found its meter since.
        const std::vector<MeterHandle> listed = candidatesFor(id, m_receiver.meters());
        const bool isInstalled = listed.size() == 1 && std::holds_alternative<Address>(listed[0]);
        MeterSetup stored = entry;
        stored.standsInFor = isInstalled && entry.key ? std::optional(id) : std::nullopt;
        if (auto done = salvageMeter(isInstalled ? listed[0] : id, stored, holders); !done)
            return done;
    }
    for (const auto& [primary, holder] : holders) {
        if (setupOf(holder).value().primary)
            continue;
        if (auto moved = putMeter(holder, {.primary = lowestFreePrimary()}); !moved)
            return moved;
        m_notes.push_back(fmt::format("meter {} leaves the primary address {}", textOf(holder), primary.value));
    }
    return {};
}

} // namespace bridge::meterdb

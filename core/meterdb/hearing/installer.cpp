#include "meterdb/hearing/installer.h"

#include "meterdb/hearing/keeping.h"
#include "wmbus/medium.h"

namespace bridge::meterdb {

using config::Setting;

bool admits(const config::InstallFilter& filter, const Address& meter)
{
    return (!filter.manufacturer || filter.manufacturer->sameMaker(meter.manufacturer)) &&
           (!filter.medium ||
            (filter.takesAllKinds ? wmbus::hasKindOfMedium : wmbus::hasMedium)(meter, *filter.medium));
}

PrimarySet reservedPrimaries(const config::Settings& settings, const Observations& observations)
{
    PrimarySet reserved = observations.wiredPrimaries;
    if (const auto own = static_cast<std::size_t>(settings.number(Setting::PrimaryAddress)); own < reserved.size())
        reserved.set(own);
    return reserved;
}

Installer::Installer(MeterList& meters, const Configuration& configuration, const Observations& observations,
                     Unsaved& unsaved, std::size_t capacity)
    : m_meters(meters), m_configuration(configuration), m_observations(observations), m_unsaved(unsaved),
      m_capacity(capacity)
{
}

bool Installer::isRunning(Instant now) const
{
    return m_configuration.settings.isOn(Setting::InstallContinuous) || m_configuration.installUntil > now;
}

/// An entry whose key fails on a device that the global key opens is about another device.
std::optional<ExpectedId> Installer::entryFor(const wmbus::Decoded& decoded) const
{
    const auto entry = m_meters.expectation(decoded.headers.meter());
    const std::optional<Key> key = entry ? m_meters.expected().at(*entry).key : std::nullopt;
    const bool isAnother =
        key && !wasOpenedBy(decoded, key) && wasOpenedBy(decoded, m_configuration.settings.globalKey());
    return isAnother ? std::nullopt : entry;
}

std::optional<Outcome> Installer::obstacleTo(const wmbus::Decoded& decoded, Instant now) const
{
    const config::Settings& settings = m_configuration.settings;
    const Address address = decoded.headers.meter();
    if (!decoded.headers.carriesMeterData())
        return Outcome::NoMeter;
    if (entryFor(decoded))
        return std::nullopt;
    if (!isRunning(now))
        return Outcome::NotInstalled;
    if (isIgnoredCompact(decoded, settings))
        return Outcome::UnknownCompact;
    if (!admits(settings.installFilter(), address) ||
        (settings.installMode() == config::InstallMode::OnRequest && !decoded.headers.requestsInstallation()))
        return Outcome::FilteredOut;
    if (!m_meters.withWireId(address.id).empty())
        return Outcome::IdInUse;
    const bool mayReplace =
        settings.isOn(Setting::Fifo) && settings.isOn(Setting::InstallContinuous) && m_meters.nextInFifo() != nullptr;
    if (m_meters.sizeWithExpected() >= m_capacity && !mayReplace)
        return Outcome::ListFull;
    return std::nullopt;
}

Installer::Joined Installer::install(const wmbus::Decoded& decoded, Instant now)
{
    const Address address = decoded.headers.meter();
    MeterSetup setup;
    std::optional<Address> displaced;
    if (const auto entry = entryFor(decoded)) {
        setup = m_meters.expected().at(*entry);
        setup.holdEntry(entry);
        m_meters.putExpected(*entry, std::nullopt);
        m_unsaved.noteClaimed(*entry);
    } else if (m_meters.sizeWithExpected() >= m_capacity) {
        displaced = m_meters.nextInFifo()->address;
        setup.slot = m_meters.nextInFifo()->setup.slot;
        remove(*displaced);
    }
    const bool getsNewSlot = !setup.slot.isGiven();
    if (getsNewSlot)
        setup.slot = m_meters.slots().highest().next();
    const bool getsNewPrimary = !setup.primary;
    if (getsNewPrimary)
        setup.primary = m_meters.primaryUse().lowestFree(reservedPrimaries(m_configuration.settings, m_observations));
    return {join(address, setup, {getsNewPrimary && setup.primary, getsNewSlot}, now), displaced};
}

Installer::Joined Installer::handOver(Address standIn, const Address& owner, Instant now)
{
    MeterSetup setup = m_meters.find(standIn)->setup;
    const Provisional provisional = m_provisional.contains(standIn) ? m_provisional.at(standIn) : Provisional();
    remove(standIn);
    Meter& meter = join(owner, setup, provisional, now);
    meter.heard.trust = {};
    return {meter, standIn};
}

void Installer::confirmEntry(Meter& meter)
{
    if (meter.setup.isConfirmed && !meter.setup.standsInFor)
        return;
    MeterSetup setup = meter.setup;
    setup.isConfirmed = true;
    setup.standsInFor.reset();
    m_unsaved.noteSetup(m_meters.put(meter.address, setup));
}

Meter& Installer::join(const Address& address, const MeterSetup& setup, Provisional provisional, Instant now)
{
    Meter& meter = m_meters.put(address, setup);
    meter.installedAt = now;
    withhold(meter, provisional);
    if (provisional.primary || provisional.slot)
        m_provisional[address] = provisional;
    else
        m_provisional.erase(address);
    m_unsaved.noteSetup(meter);
    return meter;
}

void Installer::withhold(Meter& meter, Provisional provisional) const
{
    meter.primaryIsWithheld = provisional.primary && !m_storeIsWritable;
    meter.slotIsWithheld = provisional.slot && !m_storeIsWritable;
}

void Installer::remove(Address address)
{
    m_meters.erase(address);
    m_provisional.erase(address);
    m_unsaved.noteGone(address);
}

void Installer::followStore(bool isWritable)
{
    m_storeIsWritable = isWritable;
    for (const auto& [address, provisional] : std::exchange(m_provisional, {})) {
        Meter* meter = m_meters.find(address);
        if (meter == nullptr)
            continue;
        withhold(*meter, provisional);
        if (!isWritable || meter->hasUnsavedSetup)
            m_provisional.emplace(address, provisional);
    }
}

} // namespace bridge::meterdb

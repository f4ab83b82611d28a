#include "meterdb/hearing/receiver.h"

#include <algorithm>

namespace bridge::meterdb {

using config::Setting;

namespace {

constexpr std::size_t MetersInPart = 500;

} // namespace

config::SettingValue Receiver::valueOf(Setting setting, Instant now) const
{
    if (setting == Setting::RadioRestarts)
        return m_observations.radioRestarts;
    if (setting == Setting::InstallLeft) {
        const Duration left = m_configuration.installUntil.value_or(now) - now;
        return std::chrono::ceil<Minutes>(std::max(left, Duration::zero())).count();
    }
    return settings().value(setting);
}

Byte Receiver::nextAccessNumber(const Address& meter)
{
    Meter* found = m_meters.find(meter);
    return found != nullptr ? found->wiredAccessNumber++ : 0;
}

void Receiver::noteRadioRestart()
{
    ++m_observations.radioRestarts;
    m_unsaved.noteObservations();
}

void Receiver::clearRadioRestarts()
{
    m_observations.radioRestarts = 0;
    m_unsaved.noteObservations();
}

void Receiver::setNetworkRadios(std::vector<NetworkRadioName> radios)
{
    if (radios == m_observations.networkRadios)
        return;
    m_observations.networkRadios = std::move(radios);
    m_unsaved.noteObservations();
}

void Receiver::noteWiredMeter(PrimaryAddress primary)
{
    if (m_observations.wiredPrimaries.test(primary.value))
        return;
    m_observations.wiredPrimaries.set(primary.value);
    m_unsaved.noteObservations();
}

void Receiver::addDowntime(Duration more, Instant heardUntil)
{
    m_meters.changeEach([&](Meter& meter) {
        meter.heard.age(more, heardUntil);
        m_meters.reindex(meter, false);
    });
    // All in one write: a new clock beside an old row would make that reading look young.
    m_unsaved.noteWholeReadings();
}

void Receiver::redate(Instant since, const std::function<bool(const Moment&)>& isWrong,
                      const std::function<Moment(Instant)>& momentOf)
{
    m_meters.changeEach([&](Meter& meter) {
        for (Reading& reading : meter.heard.readings) {
            if (reading.heard.at >= since && isWrong(reading.heard)) {
                reading.heard = momentOf(reading.heard.at);
                m_unsaved.noteReading(meter);
            }
        }
    });
}

Setup Receiver::setupWithoutMeters() const
{
    Setup setup{
        .configuration = m_configuration, .observations = m_observations, .highestSlot = m_meters.slots().highest()};
    for (wmbus::RankedFormat& format : formats().all())
        if (format.rank == wmbus::FormatRank::Supplied)
            setup.suppliedFormats.push_back(std::move(format.format));
    return setup;
}

Setup Receiver::wholeSetup() const
{
    Setup setup = setupWithoutMeters();
    setup.expected = m_meters.expected();
    m_meters.forEach([&](const Meter& meter) {
        setup.meters.emplace_hint(setup.meters.end(), meter.address, StoredMeter{meter.setup, meter.heard.trust.proof});
        return true;
    });
    return setup;
}

Snapshot Receiver::snapshot() const
{
    Snapshot whole;
    addToSnapshot(whole, Address(), m_meters.sizeWithExpected());
    return whole;
}

std::optional<MeterHandle> Receiver::addToSnapshot(Snapshot& snapshot, const MeterHandle& from,
                                                   std::size_t mostMeters) const
{
    Setup& setup = snapshot.setup;
    if (!setup.configuration)
        snapshot = {setupWithoutMeters(), {.learntFormats = learntFormatsOf(formats())}};
    const MeterList::Page page = m_meters.page(from, mostMeters);
    for (const MeterHandle& handle : page.meters) {
        if (const auto* id = std::get_if<ExpectedId>(&handle)) {
            setup.expected.emplace_hint(setup.expected.end(), *id, m_meters.expected().at(*id));
            continue;
        }
        const Meter& meter = *m_meters.find(std::get<Address>(handle));
        setup.meters.emplace_hint(setup.meters.end(), meter.address, StoredMeter{meter.setup, meter.heard.trust.proof});
        if (meter.heard.last)
            snapshot.readings.heard.emplace_back(meter.address, withoutDecoded(meter.heard));
    }
    return page.next;
}

void Receiver::load(Snapshot snapshot, Instant now)
{
    m_meters.clear();
    m_listener.noteLoad(now);
    m_formats.load(snapshot);
    adopt(std::move(snapshot.setup.configuration.value()), now);
    m_observations = snapshot.setup.observations;
    if (m_observations.capacity != m_capacity) {
        m_observations.capacity = m_capacity;
        m_unsaved.noteObservations();
    }
    if (giveMissingSlots(snapshot.setup))
        m_unsaved.noteWholeSetup();
    m_meters.reserveSlotsUpTo(snapshot.setup.highestSlot);
    for (const auto& [id, setup] : snapshot.setup.expected)
        m_meters.putExpected(id, setup);
    // One by one, so that the snapshot's memory is used again.
    for (auto& stored = snapshot.setup.meters; !stored.empty(); stored.erase(stored.begin()))
        m_meters.put(stored.begin()->first, stored.begin()->second.setup).heard.trust.proof =
            stored.begin()->second.proof;

    // In the order of hearing, which rebuilds the FIFO.
    auto& allHeard = snapshot.readings.heard;
    std::ranges::sort(allHeard, {}, [](const auto& entry) { return entry.second.last.value().at; });
    for (auto& [address, heard] : allHeard) {
        Meter* meter = m_meters.find(address);
        if (meter == nullptr) {
            m_unsaved.noteReadingGone(address);
            continue;
        }
        const std::optional<Proof> proof = meter->heard.trust.proof;
        const auto sinceOf = [](const std::optional<Proof>& one) { return one ? Deadline(one->since) : std::nullopt; };
        if (sinceOf(heard.trust.proof) != sinceOf(proof))
            heard.trust = {};
        heard.trust.proof = proof;
        meter->heard = std::move(heard);
        m_listener.reopen(*meter, now);
        m_meters.reindex(*meter, true);
    }
}

void Receiver::adopt(Configuration configuration, Instant now)
{
    const bool wasInstalling = m_installer.isRunning(now);
    const bool isNewWindow = configuration.installUntil > m_configuration.installUntil;
    m_configuration = std::move(configuration);
    if (m_installer.isRunning(now) && (!wasInstalling || isNewWindow))
        m_installer.noteStart(now);
}

void Receiver::applyPart(Change& change, Instant now)
{
    if (change.isFactoryReset)
        hooks.isReset();
    else if ((change.replacement || change.deletesAllMeters) && change.leavingFrom)
        return seeOff(change);
    if (change.exchange)
        hooks.isExchanged(*std::exchange(change.exchange, std::nullopt));
    // In one part, or meters would be silent in between.
    if (change.replacement)
        return load(*std::exchange(change, {}).replacement, now);
    if (change.configuration)
        adopt(*std::exchange(change.configuration, std::nullopt), now);
    if (change.deletesAllMeters) {
        m_meters.clear();
        m_formats.forgetAllMeters();
        m_unsaved.noteWholeReadings();
        change.deletesAllMeters = false;
    }
    m_meters.reserveSlotsUpTo(change.highestSlot);
    applyToList(change);
    // A meter's telegram may need the key of its adapter, so every key comes first.
    if (change.expected.empty() && change.meters.empty())
        applyToReadings(change, now);
}

void Receiver::seeOff(Change& change)
{
    const MeterList::Page page = m_meters.page(*change.leavingFrom, MetersInPart / 2);
    change.leavingFrom = page.next;
    for (const MeterHandle& handle : page.meters) {
        const auto* address = std::get_if<Address>(&handle);
        if (address != nullptr && change.replacement && change.replacement->setup.meters.contains(*address))
            hooks.losesReadings(*m_meters.find(*address));
        else if (address != nullptr)
            hooks.leaves(*m_meters.find(*address), change.deletesAllMeters);
    }
}

/// What the change gives up serves as memory for the next meters.
void Receiver::applyToList(Change& change)
{
    for (std::size_t done = 0; done < MetersInPart && !change.expected.empty(); ++done) {
        const auto entry = change.expected.extract(change.expected.begin());
        m_meters.putExpected(entry.key(), entry.mapped());
    }
    for (std::size_t done = 0; done < MetersInPart && !change.meters.empty(); ++done) {
        const auto entry = change.meters.extract(change.meters.begin());
        const Address& address = entry.key();
        if (entry.mapped()) {
            if (const Meter* meter = m_meters.find(address);
                meter != nullptr && !meter->setup.name.empty() && meter->setup.name != entry.mapped()->name)
                hooks.isRenamed(*meter);
            m_meters.put(address, *entry.mapped());
            if (!change.trustCleared.contains(address))
                change.toReopen.push_back(address);
        } else {
            if (const Meter* leaving = m_meters.find(address))
                hooks.leaves(*leaving, false);
            m_meters.erase(address);
            m_formats.forget(address);
            m_unsaved.noteReadingGone(address);
        }
    }
}

void Receiver::applyToReadings(Change& change, Instant now)
{
    if (change.setsGlobalKey)
        m_meters.changeEach([&](Meter& meter) {
            if (reliesOn(meter.heard.trust, KeyRole::Global) && !change.trustCleared.contains(meter.address))
                m_listener.judgeAfresh(meter, now);
        });
    change.setsGlobalKey = false;
    std::size_t done = 0;
    for (; done < MetersInPart && !change.trustCleared.empty(); ++done) {
        if (Meter* meter = m_meters.find(*change.trustCleared.begin()))
            m_listener.judgeAfresh(*meter, now);
        change.trustCleared.erase(change.trustCleared.begin());
    }
    for (; done < MetersInPart && !change.toReopen.empty(); ++done) {
        if (Meter* meter = m_meters.find(change.toReopen.back())) {
            m_listener.reopen(*meter, now);
            m_unsaved.noteReading(*meter);
        }
        change.toReopen.pop_back();
    }
    for (const Bytes& format : std::exchange(change.suppliedFormats, {}))
        m_listener.learn(format, wmbus::FormatRank::Supplied, now);
}

} // namespace bridge::meterdb

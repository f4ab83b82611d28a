// What the receiver knows, and how a change reaches it.
#include "meterdb/receiver.h"

#include <algorithm>

namespace bridge::meterdb {

using config::Setting;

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

Setup Receiver::wholeSetup() const
{
    Setup setup{.configuration = m_configuration, .observations = m_observations, .expected = m_meters.expected()};
    m_meters.forEach([&](const Meter& meter) {
        setup.meters.emplace_hint(setup.meters.end(), meter.address, StoredMeter{meter.setup, meter.heard.trust.proof});
        return true;
    });
    for (wmbus::RankedFormat& format : formats().all())
        if (format.rank == wmbus::FormatRank::Supplied)
            setup.suppliedFormats.push_back(std::move(format.format));
    return setup;
}

Snapshot Receiver::snapshot() const
{
    Snapshot whole{wholeSetup(), {.learntFormats = learntFormatsOf(formats())}};
    m_meters.forEach([&](const Meter& meter) {
        if (meter.heard.last)
            whole.readings.heard.emplace_back(meter.address, withoutDecoded(meter.heard));
        return true;
    });
    return whole;
}

void Receiver::load(Snapshot snapshot, Instant now)
{
    m_formats.load(snapshot);
    adopt(std::move(snapshot.setup.configuration.value()), now);
    m_observations = snapshot.setup.observations;
    if (m_observations.capacity != m_capacity) {
        m_observations.capacity = m_capacity;
        m_unsaved.noteObservations();
    }
    m_meters = {};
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
        reopen(*meter, now);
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

void Receiver::apply(Change change, Instant now)
{
    if (change.replacement)
        return load(std::move(*change.replacement), now);
    if (change.configuration)
        adopt(std::move(*change.configuration), now);
    if (change.deletesAllMeters) {
        m_meters = {};
        m_formats.forgetAllMeters();
        m_unsaved.noteWholeReadings();
    }
    for (const auto& [id, setup] : change.expected)
        m_meters.putExpected(id, setup);
    applyToMeters(change, now);
    for (const Bytes& format : change.suppliedFormats)
        learn(format, wmbus::FormatRank::Supplied, now);
}

void Receiver::applyToMeters(const Change& change, Instant now)
{
    for (const auto& [address, setup] : change.meters) {
        if (setup) {
            m_meters.put(address, *setup);
        } else {
            m_meters.erase(address);
            m_formats.forget(address);
            m_unsaved.noteReadingGone(address);
        }
    }
    const auto startAfresh = [&](Meter& meter) {
        meter.heard.trust = {};
        if (!meter.heard.last)
            return;
        reopen(meter, now);
        retryUnopened(meter);
        m_unsaved.noteReading(meter);
    };
    if (change.setsGlobalKey)
        m_meters.changeEach([&](Meter& meter) {
            if (reliesOn(meter.heard.trust, KeyRole::Global) && !change.trustCleared.contains(meter.address))
                startAfresh(meter);
        });
    for (const Address& address : change.trustCleared)
        if (Meter* meter = m_meters.find(address))
            startAfresh(*meter);
    for (const auto& [address, setup] : change.meters) {
        if (Meter* meter = m_meters.find(address); meter != nullptr && !change.trustCleared.contains(address)) {
            reopen(*meter, now);
            m_unsaved.noteReading(*meter);
        }
    }
}

} // namespace bridge::meterdb

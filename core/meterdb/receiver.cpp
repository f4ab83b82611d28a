// What the receiver knows, and how a change reaches it. Its hearing and its saving have files of their own.
#include "meterdb/receiver.h"

#include "meterdb/keeping.h"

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

bool Receiver::isInstalling(Instant now) const
{
    return settings().isOn(Setting::InstallContinuous) || m_configuration.installUntil > now;
}

bool Receiver::isNewInThisInstallation(const Meter& meter) const
{
    return meter.installedAt > m_installationStart;
}

PrimarySet Receiver::reservedPrimaries(const config::Settings& settings) const
{
    PrimarySet reserved = m_observations.wiredPrimaries;
    if (const auto own = static_cast<std::size_t>(settings.number(Setting::PrimaryAddress)); own < reserved.size())
        reserved.set(own);
    return reserved;
}

Instant Receiver::oldestServed(Instant now) const
{
    return settings().isOn(Setting::AgeLimit) ? now - settings().minutes(Setting::AgeLimit) : Instant::min() + 1us;
}

bool Receiver::isAnswering(const Meter& meter, Instant now) const
{
    const Reading* newest = meter.heard.newest();
    return newest != nullptr && newest->heard.at >= oldestServed(now);
}

Byte Receiver::nextAccessNumber(const Address& meter)
{
    Meter* found = m_meters.find(meter);
    return found != nullptr ? found->wiredAccessNumber++ : 0;
}

wmbus::Decoded Receiver::tryKey(const Reading& reading, const Key& key) const
{
    return wmbus::decode(reading.reception.telegram, {key, {}, reading.decryptedByRadio, reading.heard.date},
                         m_formats);
}

void Receiver::noteRadioRestart()
{
    ++m_observations.radioRestarts;
    m_unsaved.observations = true;
}

void Receiver::clearRadioRestarts()
{
    m_observations.radioRestarts = 0;
    m_unsaved.observations = true;
}

void Receiver::noteWiredMeter(PrimaryAddress primary)
{
    if (m_observations.wiredPrimaries.test(primary.value))
        return;
    m_observations.wiredPrimaries.set(primary.value);
    m_unsaved.observations = true;
}

void Receiver::addDowntime(Duration more, Instant start)
{
    m_meters.forEach([&](const Meter& listed) {
        Meter& meter = *m_meters.find(listed.address);
        meter.heard.age(more, start);
        m_meters.reindex(meter, false);
        markReadingUnsaved(meter);
        return true;
    });
}

void Receiver::apply(Delta delta, Instant now)
{
    if (delta.dropsMeters) {
        m_meters = {};
        m_awaitingFormat.clear();
    }
    if (delta.dropsFormats)
        m_formats = {};
    if (delta.observations) {
        m_observations = *delta.observations;
        m_unsaved.observations = std::exchange(m_observations.capacity, m_capacity) != m_capacity;
    }
    if (delta.configuration) {
        const bool wasInstalling = isInstalling(now);
        const bool newWindow = delta.configuration->installUntil > m_configuration.installUntil;
        m_configuration = std::move(*delta.configuration);
        if (isInstalling(now) && (!wasInstalling || newWindow))
            m_installationStart = now;
    }
    for (const auto& [format, rank] : delta.formats)
        if (m_formats.learn(format, rank))
            reopenThoseAwaiting(wmbus::signatureOf(format));
    for (const auto& [id, setup] : delta.expected)
        m_meters.putExpected(id, setup);
    applyToMeters(delta);
}

void Receiver::applyToMeters(Delta& delta)
{
    const auto reopenWithFreshTrust = [&](Meter& meter, bool fresh) {
        if (fresh)
            meter.heard.trust = {.sentCiphertext = meter.heard.trust.sentCiphertext};
        reopen(meter);
        markReadingUnsaved(meter);
    };
    for (const auto& [address, setup] : delta.meters) {
        if (!setup)
            remove(address);
        else if (Meter& meter = m_meters.put(address, *setup); meter.heard.last)
            reopenWithFreshTrust(meter, delta.keysSet.contains(address));
    }
    if (delta.globalKeySet) {
        m_meters.forEach([&](const Meter& meter) {
            if (meter.heard.last && meter.heard.trust.workingKey != wmbus::Protection::OwnKey)
                reopenWithFreshTrust(*m_meters.find(meter.address), true);
            return true;
        });
    }

    // In the order of hearing, which rebuilds the FIFO.
    std::ranges::stable_sort(
        delta.heard, {}, [](const auto& entry) { return entry.second.last ? entry.second.last->at : Instant::min(); });
    for (auto& [address, heard] : delta.heard) {
        if (Meter* meter = m_meters.find(address)) {
            meter->heard = std::move(heard);
            reopen(*meter);
            m_meters.reindex(*meter, true);
        }
    }
}

void Receiver::remove(const Address& address)
{
    m_awaitingFormat.erase(address);
    m_meters.erase(address);
}

} // namespace bridge::meterdb

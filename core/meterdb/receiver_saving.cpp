#include "meterdb/receiver.h"

namespace bridge::meterdb {
namespace {

/// Records and formats are decoded anew from the telegram, and would double what a save holds in memory.
Heard withoutDecoded(const Heard& heard)
{
    Heard stored{heard.last, heard.trust};
    for (const Reading& reading : heard.readings)
        stored.readings.push_back({reading.reception, reading.heard, reading.decryptedByRadio});
    return stored;
}

} // namespace

void Receiver::markReadingUnsaved(Meter& meter)
{
    meter.hasUnsavedReading = m_unsaved.readings = true;
}

bool Receiver::hasUnsaved(SaveScope scope) const
{
    const bool urgent = m_unsaved.all || m_unsaved.observations || !m_unsaved.setups.empty();
    return urgent || (scope == SaveScope::Everything && (m_unsaved.readings || m_unsaved.formats));
}

Delta Receiver::takeUnsaved(SaveScope scope)
{
    if (m_unsaved.all) {
        m_unsaved = {};
        return snapshot();
    }
    Delta delta;
    const auto takeReading = [&](Meter& meter) {
        if (std::exchange(meter.hasUnsavedReading, false))
            delta.heard.emplace_back(meter.address, withoutDecoded(meter.heard));
    };
    if (std::exchange(m_unsaved.observations, false))
        delta.observations = m_observations;
    for (const ExpectedId& id : std::exchange(m_unsaved.expected, {}))
        delta.expected[id] = std::nullopt;
    for (const Address& address : std::exchange(m_unsaved.setups, {})) {
        Meter* meter = m_meters.find(address);
        delta.meters[address] = meter != nullptr ? std::optional(meter->setup) : std::nullopt;
        if (meter != nullptr)
            takeReading(*meter);
    }
    if (scope == SaveScope::Everything && std::exchange(m_unsaved.readings, false)) {
        delta.heard.reserve(m_meters.size());
        m_meters.forEach([&](const Meter& meter) {
            takeReading(*m_meters.find(meter.address));
            return true;
        });
    }
    if (scope == SaveScope::Everything ? m_unsaved.formats : m_unsaved.formatsInUse) {
        m_unsaved.formats = m_unsaved.formatsInUse = false;
        delta.dropsFormats = true;
        delta.formats = m_formats.all();
    }
    return delta;
}

Delta Receiver::snapshot() const
{
    Delta whole{.dropsMeters = true,
                .dropsFormats = true,
                .configuration = m_configuration,
                .observations = m_observations,
                .formats = m_formats.all()};
    whole.expected.insert(m_meters.expected().begin(), m_meters.expected().end());
    whole.heard.reserve(m_meters.size());
    m_meters.forEach([&](const Meter& meter) {
        whole.meters.emplace_hint(whole.meters.end(), meter.address, meter.setup);
        if (meter.heard.last)
            whole.heard.emplace_back(meter.address, withoutDecoded(meter.heard));
        return true;
    });
    return whole;
}

} // namespace bridge::meterdb

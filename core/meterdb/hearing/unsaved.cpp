#include "meterdb/hearing/unsaved.h"

namespace bridge::meterdb {

Heard withoutDecoded(const Heard& heard)
{
    Heard stored{heard.last, heard.trust, {}, heard.alarms};
    for (const Reading& reading : heard.readings)
        stored.readings.push_back({.reception = reading.reception,
                                   .heard = reading.heard,
                                   .protection = reading.protection,
                                   .format = reading.isCompact ? reading.format : Bytes(),
                                   .doubts = reading.doubts});
    return stored;
}

std::vector<wmbus::RankedFormat> learntFormatsOf(const wmbus::FormatBook& formats)
{
    std::vector<wmbus::RankedFormat> all = formats.all();
    std::erase_if(all, [](const auto& format) { return format.rank == wmbus::FormatRank::Supplied; });
    return all;
}

void Unsaved::noteSetup(Meter& meter)
{
    noteReading(meter);
    if (!meter.hasUnsavedSetup)
        noteGone(meter.address); // whether it is there is looked up when it is saved
    meter.hasUnsavedSetup = true;
}

void Unsaved::noteGone(const Address& address)
{
    if (!m_needsWholeSetup)
        m_setups.push_back(address);
    // A store that cannot keep up with the FIFO must not make the lists grow without end.
    if (m_setups.size() > 2 * m_capacity + 2)
        noteWholeSetup();
    noteReadingGone(address);
}

void Unsaved::noteReadingGone(const Address& address)
{
    if (!m_needsWholeReadings)
        m_urgentReadings.push_back(address);
    if (m_urgentReadings.size() > 2 * m_capacity + 2)
        noteWholeReadings();
}

void Unsaved::noteFormats(wmbus::FormatRank rank)
{
    const bool isUrgent = rank != wmbus::FormatRank::Overheard || m_formats == Scope::Urgent;
    m_formats = isUrgent ? Scope::Urgent : Scope::Everything;
}

void Unsaved::noteWholeSetup()
{
    m_needsWholeSetup = true;
    m_setups.clear();
}

void Unsaved::noteWholeReadings()
{
    m_needsWholeReadings = true;
    m_urgentReadings.clear();
}

bool Unsaved::hasSetup() const
{
    return m_needsWholeSetup || m_hasObservations || !m_setups.empty() || !m_claimedEntries.empty();
}

bool Unsaved::hasReadings(Scope scope) const
{
    const bool isUrgent = m_needsWholeReadings || !m_urgentReadings.empty();
    return isUrgent || (scope == Scope::Everything && (m_hasReadings || m_formats));
}

SetupUpdate Unsaved::takeSetup(const Observations& observations)
{
    SetupUpdate update{.claimedEntries = std::exchange(m_claimedEntries, {}),
                       .highestSlot = m_meters.slots().highest()};
    if (m_hasObservations)
        update.observations = observations;
    if (m_needsWholeSetup)
        m_meters.changeEach([](Meter& meter) { meter.hasUnsavedSetup = false; });
    m_hasObservations = m_needsWholeSetup = false;
    for (const Address& address : std::exchange(m_setups, {})) {
        auto& stored = update.meters.emplace_back(address, std::nullopt).second;
        if (Meter* meter = m_meters.find(address)) {
            meter->hasUnsavedSetup = false;
            stored = {meter->setup, meter->heard.trust.proof};
        }
    }
    return update;
}

ReadingsUpdate Unsaved::takeReadings(Scope scope, const wmbus::FormatBook& formats)
{
    ReadingsUpdate update{.replacesAll = std::exchange(m_needsWholeReadings, false)};
    const auto take = [&](Meter& meter) {
        if (meter.heard.last && (meter.hasUnsavedReading || update.replacesAll))
            update.readings.heard.emplace_back(meter.address, withoutDecoded(meter.heard));
        meter.hasUnsavedReading = false;
    };
    for (const Address& address : std::exchange(m_urgentReadings, {})) {
        if (Meter* meter = m_meters.find(address); meter != nullptr && meter->heard.last)
            take(*meter);
        else
            update.goneMeters.push_back(address);
    }
    if (update.replacesAll || (scope == Scope::Everything && m_hasReadings)) {
        update.readings.heard.reserve(m_meters.size());
        m_meters.changeEach(take);
        m_hasReadings = false;
    }
    if (update.replacesAll || m_formats == Scope::Urgent || m_formats == scope) {
        update.replacesFormats = true;
        update.readings.learntFormats = learntFormatsOf(formats);
        m_formats.reset();
    }
    return update;
}

} // namespace bridge::meterdb

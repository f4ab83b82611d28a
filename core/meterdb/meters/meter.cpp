#include "meterdb/meters/meter.h"

#include "meterdb/meters/meter_fields.h"

#include <algorithm>

namespace bridge::meterdb {

std::string textOf(const MeterHandle& handle)
{
    return std::visit([](const auto& name) { return name.text(); }, handle);
}

MeterId idOf(const MeterHandle& handle)
{
    return std::visit([](const auto& name) { return name.id; }, handle);
}

std::optional<Manufacturer> manufacturerOf(const MeterHandle& handle)
{
    return std::visit([](const auto& name) -> std::optional<Manufacturer> { return name.manufacturer; }, handle);
}

MeterSetup MeterEdit::appliedTo(MeterSetup setup) const
{
    for (const MeterField& field : meterFields())
        field.apply(*this, setup);
    setup.slot = slot.value_or(setup.slot);
    return setup;
}

bool MeterEdit::contradicts(const MeterSetup& entry) const
{
    const MeterSetup given = appliedTo(entry);
    return entry.key && given.key != entry.key && !entry.name.empty() && given.name != entry.name;
}

wmbus::MeterMessage Reading::message(const Address& meter) const
{
    auto message = wmbus::MeterMessage::of(meter, givesReadings() ? recordList() : wmbus::RecordList(),
                                           givesReadings() ? maker : nullptr, reception.telegram);
    message.receivedOn = heard.date;
    return message;
}

wmbus::MainRecords Reading::mainRecords(const Address& meter) const
{
    wmbus::MainRecords found(message(meter), heard.at);
    found.doubted = doubts;
    return found;
}

const Reading* Heard::newest() const
{
    const auto found = std::ranges::max_element(readings, {}, [](const Reading& reading) { return reading.heard.at; });
    return found != readings.end() ? &*found : nullptr;
}

void Heard::age(Duration by, Instant until)
{
    if (last && last->at <= until)
        last->at -= by;
    for (Reading& reading : readings)
        if (reading.heard.at <= until)
            reading.heard.at -= by;
    for (AlarmSpell& spell : alarms.spells)
        for (Instant* time : {&spell.start, &spell.lastSeen, spell.end ? &*spell.end : nullptr})
            if (time != nullptr && *time <= until)
                *time -= by;
}

void RecentTelegrams::note(const Reading& replaced, Instant now)
{
    constexpr std::size_t Most = 64;
    std::erase_if(m_hashes, [&](const auto& one) { return now - one.second > 1min; });
    if (m_hashes.size() == Most)
        m_hashes.erase(m_hashes.begin());
    if (now - replaced.heard.at <= 1min)
        m_hashes.emplace_back(std::hash<std::string_view>()(asText(replaced.reception.telegram)), replaced.heard.at);
}

bool RecentTelegrams::has(ByteView telegram, Instant now) const
{
    return std::ranges::any_of(m_hashes,
                               [hash = std::hash<std::string_view>()(asText(telegram)), now](const auto& one) {
                                   return one.first == hash && now - one.second <= 1min;
                               });
}

bool Meter::wasNamedAsOtherThan(const Address& device) const
{
    return setup.hasVersionInDoubt() &&
           (address.medium != device.medium || !address.manufacturer.sameMaker(device.manufacturer));
}

Address Meter::wireAddress() const
{
    return {setup.wireId.value_or(address.id), address.manufacturer, address.version, address.medium};
}

} // namespace bridge::meterdb

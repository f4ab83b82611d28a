#include "meterdb/meter.h"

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
}

Address Meter::wireAddress() const
{
    return {setup.wireId.value_or(address.id), address.manufacturer, address.version, address.medium};
}

} // namespace bridge::meterdb

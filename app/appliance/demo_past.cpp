#include "app/appliance/demo_past.h"

#include "wmbus/demo/building.h"

#include <random>

namespace bridge::app {

DemoPast::DemoPast(StoredReceiver& stored, meterdb::ReceptionLog* reception) : m_stored(stored), m_reception(reception)
{
    for (const wmbus::DemoBuilding building; const auto& meter : building.meters())
        m_withoutDays.insert(meter.sender.meter);
    m_withoutReception = m_withoutDays;
}

void DemoPast::noteHearing(const meterdb::Hearing& hearing)
{
    const meterdb::Meter* meter = m_stored.receiver().meters().find(hearing.meter);
    if (meter == nullptr)
        return;
    if (m_reception != nullptr && hearing.rssi && m_withoutReception.erase(hearing.meter) > 0) {
        std::minstd_rand dice(hearing.meter.id.digits);
        for (Instant now = m_stored.clock().now(), at = now - 24h; at < now; at += dice() % 9 == 0 ? 32s : 16s) {
            const auto fading = static_cast<int>(std::abs((now - at) / 1h % 12 - 6)) / 2;
            m_reception->note(hearing.meter, wmbus::Rssi{hearing.rssi->dBm + fading - static_cast<int>(dice() % 6)},
                              at);
        }
    }
    if (m_withoutDays.contains(hearing.meter) && !keptMainValuesOf(*meter).values.empty()) {
        m_withoutDays.erase(hearing.meter);
        m_stored.history().readMeter(hearing.meter, [this](const Result<std::vector<meterdb::DayTotal>>& days) {
            if (days && days->size() == 1)
                inventDays(days->front());
        });
    }
}

void DemoPast::inventDays(const meterdb::DayTotal& today)
{
    using namespace std::chrono;
    using wmbus::MainQuantity;
    constexpr int DaysInPast = 100;
    std::minstd_rand dice(today.meter.id.digits);
    const double usual = today.total.quantity == MainQuantity::Volume   ? 0.11
                         : today.total.quantity == MainQuantity::Energy ? 32
                                                                        : 2.2;
    wmbus::Decimal total = *today.total.number();
    const CalendarTime lastMidnight = floor<seconds>(m_stored.history().span().now + untilMidnight() - 24h);
    for (int ago = 1; ago <= DaysInPast; ++ago) {
        const sys_days day = sys_days(today.day) - days(ago);
        const bool isWeekend = weekday(day + days(1)).iso_encoding() >= 6;
        const double share =
            (ago == 1 ? 0.4 : 1) * (isWeekend ? 1.35 : 1) * (0.7 + static_cast<double>(dice() % 60) / 100);
        const auto used = static_cast<std::uint64_t>(std::llround(usual * share * std::pow(10, -total.exponent)));
        if (used > total.digits)
            return;
        total.digits -= used;
        m_stored.history().add(
            {today.meter, day, lastMidnight - days(ago - 1) - seconds(1 + dice() % 16), {today.total.quantity, total}});
    }
}

} // namespace bridge::app

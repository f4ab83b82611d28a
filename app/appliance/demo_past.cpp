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
        const meterdb::Listed listed = m_stored.ledger().bookkeeper().listed(hearing.meter);
        const auto readTodays = [listed](meterdb::LedgerReader& ledger) {
            const auto courses = ledger.coursesOf({listed.meter, {}, {}, {}, &listed});
            const auto isHeard = [](const meterdb::Course::Point& one) {
                return one.reading.source == meterdb::Source::Heard;
            };
            std::vector<std::vector<meterdb::Course::Point>> withoutPast;
            for (const meterdb::Course& course : courses)
                if (std::ranges::count_if(course.points(), isHeard) == 1)
                    withoutPast.push_back(course.points());
            return withoutPast;
        };
        m_stored.ledger().read(readTodays, [this, address = hearing.meter](const auto& totals) {
            for (const auto& points : totals.value_or(std::vector<std::vector<meterdb::Course::Point>>()))
                inventDays(address, points);
        });
    }
}

void DemoPast::inventDays(const Address& meter, std::span<const meterdb::Course::Point> known)
{
    using namespace std::chrono;
    using wmbus::MainQuantity;
    constexpr int DaysInPast = 100;
    std::minstd_rand dice(meter.id.digits);
    meterdb::Entry entry = known.back().reading;
    const double usual = entry.quantity == MainQuantity::Volume   ? 0.11
                         : entry.quantity == MainQuantity::Energy ? 32
                                                                  : 2.2;
    // The days must fit what the meter has stored: they stop at its last date, and do not fall below its value then.
    const meterdb::Course::Point* stored = known.size() > 1 ? &known[known.size() - 2] : nullptr;
    const double least = stored != nullptr && !stored->restarts ? stored->amount : 0;
    for (int ago = 1; ago <= DaysInPast; ++ago) {
        const bool isWeekend = weekday(entry.day).iso_encoding() >= 6;
        const double share =
            (ago == 1 ? 0.4 : 1) * (isWeekend ? 1.35 : 1) * (0.7 + static_cast<double>(dice() % 60) / 100);
        const double used = std::min(usual * share, (entry.total.approximate() - least) / 4);
        entry.day -= days(1);
        if (used < 0 || (stored != nullptr && entry.day <= stored->reading.day))
            return;
        entry.total.digits -= static_cast<std::uint64_t>(used * std::pow(10, -entry.total.exponent));
        entry.time = lastSecondOf(entry.day) - seconds(dice() % 16);
        m_stored.ledger().bookkeeper().add(meter, entry);
    }
}

} // namespace bridge::app

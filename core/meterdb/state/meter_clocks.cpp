#include "meterdb/state/meter_clocks.h"

#include "wmbus/values/dated_totals.h"
#include <algorithm>

namespace bridge::meterdb {
namespace {

constexpr std::size_t MostSamples = 200;
constexpr Duration LongestKeptSample = 72h;

} // namespace

bool MeterClocks::wants(const Address& meter, Instant now) const
{
    const auto known = m_samples.find(meter);
    if (known == m_samples.end())
        return m_samples.size() < MostSamples || now - m_lastNoted > 1min;
    return now - known->second.at > (known->second.shown ? 10min : 1min);
}

void MeterClocks::note(const Address& meter, const Reading& reading)
{
    const Instant now = reading.heard.at;
    // One without a clock soon makes room for another.
    std::erase_if(m_samples, [&](const auto& one) {
        return now - one.second.at > (one.second.shown ? LongestKeptSample : 10min);
    });
    m_lastNoted = now;
    if (m_samples.size() >= MostSamples && !m_samples.contains(meter))
        return;
    Sample& sample = m_samples.try_emplace(meter, Sample{now}).first->second;
    if (const auto clock = wmbus::ownClockIn(reading.message(meter));
        clock && (clock->timeOfDay || !reading.isTranslated))
        sample = {reading.takenAt(), std::chrono::local_days(clock->date) + clock->timeOfDay.value_or(12h),
                  clock->timeOfDay.has_value()};
    else if (!sample.shown)
        sample.at = now;
}

std::vector<MeterClocks::Sample> MeterClocks::movedTo(Instant now) const
{
    std::vector<Sample> moved;
    for (const auto& [meter, sample] : m_samples)
        if (sample.shown)
            moved.push_back(
                {now, *sample.shown + std::chrono::floor<std::chrono::seconds>(now - sample.at), sample.hasTimeOfDay});
    std::ranges::sort(moved, {}, &Sample::shown);
    return moved;
}

MeterClocks::Opinion MeterClocks::judge(LocalTime calendar, Instant now) const
{
    const std::vector<Sample> all = movedTo(now);
    std::size_t timed = 0;
    std::size_t near = 0;
    std::size_t against = 0;
    for (const Sample& one : all) {
        timed += one.hasTimeOfDay ? 1 : 0;
        near += one.hasTimeOfDay && abs(*one.shown - calendar) <= 90min ? 1 : 0;
        const bool isOff = abs(*one.shown - calendar) > (one.hasTimeOfDay ? 24h : 36h);
        against += isOff && abs(*one.shown - *all[all.size() / 2].shown) <= 24h ? 1 : 0;
    }
    if (against >= 3 && 2 * against > all.size())
        return Opinion::Contradict;
    return 2 * near > timed ? Opinion::Confirm : Opinion::Silent;
}

std::optional<Date> MeterClocks::today(Instant now) const
{
    const std::vector<Sample> all = movedTo(now);
    return all.empty() ? std::nullopt
                       : std::optional(Date(std::chrono::floor<std::chrono::days>(*all[all.size() / 2].shown)));
}

} // namespace bridge::meterdb

#include "meterdb/hearing/survey.h"

#include <algorithm>
#include <cmath>

namespace bridge::meterdb {
namespace {

int strengthOf(const Stranger& stranger)
{
    return stranger.rssi.value_or(wmbus::Rssi{-200}).dBm;
}

bool isListed(const Stranger& stranger, const MeterList& meters)
{
    return meters.find(stranger.address) != nullptr || meters.expectation(stranger.address);
}

/// Counted from long before the time line starts, so that it is never negative.
std::int64_t periodOf(Instant time)
{
    return (time.time_since_epoch() + 365 * 24h) / ReceptionLog::Period;
}

} // namespace

void StrangerList::note(const Address& address, std::optional<wmbus::Rssi> rssi, wmbus::Verdict verdict, Instant now)
{
    const Stranger heard{address, now, rssi, verdict, 1};
    const auto worth = [&](const Stranger& one) {
        return std::pair(now - one.lastHeard > Silent ? -1000 : strengthOf(one), one.lastHeard);
    };
    if (const auto known = std::ranges::find(m_strangers, address, &Stranger::address); known != m_strangers.end())
        *known = {address, now, rssi, verdict, known->telegrams + 1};
    else if (m_strangers.size() < Room)
        m_strangers.push_back(heard);
    else if (Stranger& least = *std::ranges::min_element(m_strangers, {}, worth); worth(least) < worth(heard))
        least = heard;
}

void StrangerList::strengthen(const Address& address, wmbus::Rssi rssi)
{
    if (const auto known = std::ranges::find(m_strangers, address, &Stranger::address); known != m_strangers.end())
        known->rssi = rssi;
}

std::vector<Stranger> StrangerList::beside(const MeterList& meters, Instant now) const
{
    std::vector<Stranger> strangers = m_strangers;
    std::erase_if(strangers,
                  [&](const Stranger& one) { return now - one.lastHeard > Forgotten || isListed(one, meters); });
    std::ranges::sort(strangers, {}, [](const Stranger& one) { return std::pair(-strengthOf(one), one.address); });
    return strangers;
}

void StrangerList::forgetThoseIn(const MeterList& meters)
{
    std::erase_if(m_strangers, [&](const Stranger& one) { return isListed(one, meters); });
}

void ReceptionLog::note(const Address& meter, std::optional<wmbus::Rssi> rssi, Instant now)
{
    Day& day = m_days[meter];
    const std::int64_t period = periodOf(now);
    for (std::int64_t passed = std::max(day.running, period - std::int64_t{Periods}); passed < period; ++passed) {
        day.periods.at((passed + 1) % Periods) = {};
        day.sumOfDbm = day.countOfDbm = 0;
    }
    day.running = period;

    Byte& telegrams = day.periods.at(period % Periods).first;
    if (telegrams == 255)
        return;
    ++telegrams;
    if (rssi)
        day.addToMean(rssi->dBm, 1);
}

void ReceptionLog::strengthen(const Address& meter, Instant heardAt, std::optional<wmbus::Rssi> before,
                              wmbus::Rssi rssi)
{
    const auto found = m_days.find(meter);
    Day* day = found != m_days.end() && found->second.running == periodOf(heardAt) ? &found->second : nullptr;
    if (day != nullptr && day->periods.at(day->running % Periods).first < 255 && (!before || day->countOfDbm > 0))
        day->addToMean(rssi.dBm - before.value_or(wmbus::Rssi()).dBm, before ? 0 : 1);
}

void ReceptionLog::Day::addToMean(int dBm, int count)
{
    sumOfDbm += dBm;
    countOfDbm += count;
    periods.at(running % Periods).second = static_cast<Byte>(1 - std::lround(1.0 * sumOfDbm / countOfDbm));
}

std::array<ReceptionLog::Sample, ReceptionLog::Periods> ReceptionLog::of(const Address& meter, Instant now) const
{
    std::array<Sample, Periods> samples{};
    const auto day = m_days.find(meter);
    const std::int64_t first = periodOf(now) - std::int64_t{Periods} + 1;
    for (std::int64_t period = first; day != m_days.end() && period <= day->second.running; ++period) {
        const auto [telegrams, weakness] = day->second.periods.at(period % Periods);
        samples.at(period - first) = {telegrams,
                                      weakness != 0 ? std::optional(wmbus::Rssi{1 - weakness}) : std::nullopt};
    }
    return samples;
}

Instant ReceptionLog::startOfPeriod(Instant within)
{
    return Instant(periodOf(within) * Period - 365 * 24h);
}

void ReceptionLog::follow(const MeterList& meters)
{
    if (m_days.size() > meters.size() + meters.size() / 8 + 16)
        std::erase_if(m_days, [&](const auto& day) { return meters.find(day.first) == nullptr; });
}

} // namespace bridge::meterdb

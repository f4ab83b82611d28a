#include "meterdb/serving/serving.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

MainValues mainValuesSince(const Meter& meter, Instant oldest, Instant oldestTaken)
{
    std::vector<const Reading*> newestFirst;
    for (const Reading& reading : meter.heard.readings)
        if (reading.givesReadings())
            newestFirst.push_back(&reading);
    std::ranges::sort(newestFirst, std::greater(), [](const Reading* reading) { return reading->heard.at; });
    std::vector<wmbus::MainRecords> telegrams;
    telegrams.reserve(newestFirst.size());
    for (const Reading* reading : newestFirst)
        telegrams.push_back(reading->mainRecords(meter.address));

    // By all of them, so that no value changes its place when another grows old.
    MainValues main{.layout = wmbus::layoutOf(wmbus::trueMedium(meter.address), telegrams),
                    .dating = meter.heard.newest()};
    const auto freshCount =
        std::ranges::count_if(newestFirst, [&](const Reading* reading) { return reading->heard.at >= oldest; });
    for (const wmbus::PickedValue& picked : pickMainValues(main.layout, std::span(telegrams).first(freshCount)))
        if (const Reading* from = newestFirst[picked.source]; from->takenAt() >= oldestTaken)
            main.values.push_back({static_cast<const wmbus::MainValue&>(picked), picked.record, from});

    const bool hasDueDate = main.find(wmbus::MainQuantity::DueDate) != nullptr;
    for (const MainValues::Served& value : main.values) {
        // Further values are not on the wire or in a slot, where one age must do for all.
        const bool tellsItsOwnAge =
            (hasDueDate && isOfDueDate(value.quantity)) || value.quantity > wmbus::MainQuantity::ErrorFlags;
        if (&value == main.values.data() || (!tellsItsOwnAge && value.from->takenAt() < main.dating->takenAt()))
            main.dating = value.from;
    }
    return main;
}

} // namespace

Serving::Serving(const config::Settings& settings, Instant now, Deadline ageUnknownUntil)
    : m_settings(settings), m_now(now), m_ageUnknownUntil(ageUnknownUntil), m_oldest(Instant::min() + 1us)
{
    if (const Minutes limit = settings.minutes(config::Setting::AgeLimit); limit > 0min)
        m_oldest = std::max(now - limit, ageUnknownUntil.value_or(Instant::min()) + 1us);
}

std::optional<Duration> Serving::ageOf(Instant heardAt) const
{
    return heardAt <= m_ageUnknownUntil ? std::nullopt : std::optional(m_now - heardAt);
}

std::vector<const Reading*> Serving::readingsOf(const Meter& meter) const
{
    std::vector<const Reading*> served;
    for (const Reading& reading : meter.heard.readings)
        if (!reading.isSuperseded && isFresh(reading.heard.at))
            served.push_back(&reading);
    return served;
}

wmbus::Form Serving::formOf(const Meter& meter, const Reading& reading) const
{
    return wantsContainers(meter, m_settings) ? wmbus::Form::Container : reading.form;
}

Service Serving::serviceOf(const Meter& meter) const
{
    const Reading* newest = meter.heard.newest();
    if (newest == nullptr)
        return Service::NoTelegram;
    if (!isFresh(newest->heard.at))
        return ageOf(newest->heard.at) ? Service::TooOld : Service::AgeUnknown;
    return formOf(meter, *newest) == wmbus::Form::Container ? Service::Container : Service::Records;
}

bool Serving::isReadable(const Meter& meter) const
{
    return isAnswering(meter) && meter.heard.newest()->givesReadings();
}

const MainValues::Served* MainValues::find(wmbus::MainQuantity quantity) const
{
    const auto found = std::ranges::find(values, quantity, &Served::quantity);
    return found != values.end() ? &*found : nullptr;
}

MainValues Serving::mainValuesOf(const Meter& meter) const
{
    const Minutes limit = m_settings.minutes(config::Setting::AgeLimit);
    const Instant oldestTaken = limit > 0min ? m_now - limit : Instant::min();
    MainValues main = mainValuesSince(meter, m_oldest, oldestTaken);
    const std::optional<LastTelegram>& last = meter.heard.last;
    if (!main.values.empty())
        main.state = ValueState::Good;
    else if (isReadable(meter))
        main.state = isTooOldByItsOwnWord(meter) ? ValueState::TooOld : ValueState::Good;
    else if (last && last->verdict != wmbus::Verdict::Readable && isFresh(last->at))
        main.state = ValueState::NotReadable;
    else if (last)
        main.state = isAnswering(meter) ? ValueState::NotReadable : ValueState::TooOld;
    return main;
}

Deadline Serving::nextExpiryOf(const Meter& meter) const
{
    const Minutes limit = m_settings.minutes(config::Setting::AgeLimit);
    Deadline oldest;
    for (const Reading& reading : meter.heard.readings)
        if (isFresh(reading.heard.at))
            oldest = earliest(oldest, reading.takenAt() >= m_now - limit ? reading.takenAt() : reading.heard.at);
    if (meter.heard.last && isFresh(meter.heard.last->at))
        oldest = earliest(oldest, meter.heard.last->at);
    return oldest && limit > 0min ? Deadline(*oldest + limit + 1us) : std::nullopt;
}

std::optional<Duration> Serving::ageOfValues(const Reading& reading) const
{
    const auto age = ageOf(reading.heard.at);
    return age ? std::optional(*age + reading.ownAge) : std::nullopt;
}

bool Serving::isTooOldByItsOwnWord(const Meter& meter) const
{
    const Minutes limit = m_settings.minutes(config::Setting::AgeLimit);
    return isReadable(meter) && limit > 0min && meter.heard.newest()->takenAt() < m_now - limit;
}

wmbus::AlarmSet Serving::alarmsOf(const Meter& meter) const
{
    return meter.heard.last && isFresh(meter.heard.last->at) ? meter.heard.alarms.present() : wmbus::AlarmSet();
}

MainValues keptMainValuesOf(const Meter& meter)
{
    return mainValuesSince(meter, Instant::min(), Instant::min());
}

std::string_view nameOf(ValueState state)
{
    constexpr std::array<std::string_view, 5> Names{"no-meter", "good", "too-old", "not-readable", "not-heard"};
    return Names.at(static_cast<std::size_t>(state));
}

bool wantsContainers(const Meter& meter, const config::Settings& settings)
{
    return meter.setup.container || settings.wiredMode() == config::WiredMode::Container;
}

const wmbus::MakerFormat* makerFormatOf(const Meter& meter)
{
    const Reading* kept = meter.heard.newest();
    return kept != nullptr ? kept->maker : nullptr;
}

} // namespace bridge::meterdb

#include "meterdb/serving/serving.h"

namespace bridge::meterdb {
namespace {

KeyState keyStateFrom(wmbus::Verdict verdict, wmbus::Protection protection, bool hasOwnKey)
{
    if (verdict == wmbus::Verdict::WrongKey)
        return hasOwnKey ? KeyState::Wrong : KeyState::Missing;
    if (verdict == wmbus::Verdict::NoKey)
        return hasOwnKey ? KeyState::Untested : KeyState::Missing;
    switch (protection) {
    case wmbus::Protection::OpenedByKey: return KeyState::Opens;
    case wmbus::Protection::None:
    case wmbus::Protection::RemovedByRadio: return KeyState::NotNeeded;
    default: return KeyState::Untested;
    }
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

bool wantsContainers(const Meter& meter, const config::Settings& settings)
{
    return meter.setup.container || settings.wiredMode() == config::WiredMode::Container;
}

const wmbus::MakerFormat* makerFormatOf(const Meter& meter)
{
    const Reading* kept = meter.heard.newest();
    return kept != nullptr ? kept->maker : nullptr;
}

KeyState keyStateOf(const Meter& meter)
{
    if (!meter.heard.last)
        return KeyState::Untested;
    const LastTelegram& last = *meter.heard.last;
    if (meter.setup.key && last.openedBy == KeyRole::Global)
        return KeyState::Wrong;
    // The kept telegram tells more than a last one whose layers are unknown.
    const Reading* kept = meter.heard.newest();
    if (last.protection == wmbus::Protection::Unknown && kept != nullptr)
        return keyStateFrom(kept->verdict, kept->protection, meter.setup.key.has_value());
    return keyStateFrom(last.verdict, last.protection, meter.setup.key.has_value());
}

KeyState keyStateWith(const Meter& meter, const Key& key)
{
    const Reading* kept = meter.heard.newest();
    if (kept == nullptr)
        return KeyState::Untested;
    wmbus::DecodeContext context = wmbus::DecodeContext::withKey(key);
    context.radioMayHaveDecrypted = kept->protection == wmbus::Protection::RemovedByRadio;
    context.date = kept->heard.date;
    const Bytes& unopened = meter.heard.last.value().unopened;
    if (!unopened.empty() && wmbus::decode(unopened, context, {}).openedByKey())
        return KeyState::Opens;
    const wmbus::Decoded decoded = wmbus::decode(kept->reception.telegram, context, {});
    return keyStateFrom(decoded.verdict, decoded.protection, true);
}

std::string_view nameOf(KeyState state)
{
    constexpr std::array<std::string_view, 5> Names{"untested", "not-needed", "opens", "wrong", "missing"};
    return Names.at(static_cast<std::size_t>(state));
}

} // namespace bridge::meterdb

#include "meterdb/hearing/listener.h"

namespace bridge::meterdb {

Hearing Listener::hear(wmbus::Reception reception, Moment moment)
{
    const std::optional<wmbus::Rssi> rssi = reception.rssi;
    Hearing hearing = route(std::move(reception), moment);
    hearing.rssi = rssi;
    if (hearing.outcome == Outcome::Held)
        return hearing;
    m_outcomes.count(hearing.outcome);
    if (hearing.displaced)
        m_outcomes.count(hearing.displaced->second);
    onHearing(hearing);
    return hearing;
}

void Listener::strengthen(const Address& address, Instant heardAt, wmbus::Rssi rssi)
{
    for (auto& [held, reception, moment] : m_held)
        if (moment.at == heardAt)
            reception.rssi = rssi;
    Meter* meter = m_meters.find(address);
    if (meter == nullptr || !meter->heard.last)
        return;
    if (meter->heard.last->at == heardAt)
        meter->heard.last->rssi = rssi;
    for (Reading& reading : meter->heard.readings)
        if (reading.heard.at == heardAt)
            reading.reception.rssi = rssi;
    m_unsaved.noteReading(*meter);
}

Hearing Listener::route(wmbus::Reception reception, Moment moment)
{
    const wmbus::Headers headers = wmbus::identify(reception.telegram).headers;
    if (m_settings.isSniffing())
        return {Outcome::Sniffed, headers.meter()};
    std::optional<Address> twin;
    // Masters know a meter by the address that it was listed under, even if a maker's format shows another to be true.
    if (const Address inLayers = headers.meterInLayers(); inLayers != headers.meter()) {
        const bool trueOneIsListed = m_meters.find(headers.meter()) != nullptr || m_meters.expectation(headers.meter());
        if (!trueOneIsListed && (m_meters.find(inLayers) != nullptr || m_meters.expectation(inLayers)))
            return routeTo(inLayers, std::move(reception), moment);
        if (m_meters.find(inLayers) != nullptr)
            twin = routeTo(inLayers, reception, moment).meter;
    }
    Hearing hearing = routeTo(headers.meter(), std::move(reception), moment);
    hearing.twin = twin;
    return hearing;
}

Hearing Listener::routeTo(const Address& likely, wmbus::Reception reception, Moment moment)
{
    Meter* meter = m_meters.find(likely);
    if (const Meter* next = meter != nullptr ? meter : m_meters.nextInFifo())
        m_meters.prefetch(*next);

    wmbus::Decoded decoded = decode(reception.telegram, likely, moment.date, true);
    const Address address = decoded.headers.meter();
    if (reception.mayBeCutShort && !decoded.isProvenWhole())
        return {Outcome::CutShort, address};
    if (address != likely)
        meter = m_meters.find(address);
    Arrival arrival{std::move(reception), moment, std::move(decoded)};

    if (const Meter* standIn = m_meters.rivalOf(address)) {
        if (winsEntry(*standIn, arrival.decoded, moment.at))
            return join(standIn, std::move(arrival));
        const bool mayBeChance = wasOpenedBy(arrival.decoded, standIn->setup.key);
        rememberRival(*m_meters.find(standIn->address), arrival.decoded, moment.at);
        if (mayBeChance)
            return {Outcome::StatusOnly, address};
    }
    if (meter != nullptr)
        return {offer(*meter, std::move(arrival)), address};
    if (const auto obstacle = m_installer.obstacleTo(arrival.decoded, moment.at))
        return turnAway(arrival.decoded, *obstacle, moment.at);
    return join(nullptr, std::move(arrival));
}

Hearing Listener::turnAway(const wmbus::Decoded& decoded, Outcome why, Instant now)
{
    m_verdicts.count(decoded.verdict);
    learn(decoded.format, wmbus::FormatRank::Overheard, now);
    return {.outcome = why,
            .meter = decoded.headers.meter(),
            .strangersVerdict = why != Outcome::NoMeter ? std::optional(decoded.verdict) : std::nullopt};
}

Hearing Listener::hold(Arrival arrival)
{
    const Address address = arrival.decoded.headers.meter();
    if (m_held.size() >= m_installer.capacity())
        return {Outcome::NotInstalled, address};
    m_held.emplace_back(address, std::move(arrival.reception), arrival.moment);
    return {Outcome::Held, address};
}

void Listener::releaseInstallations()
{
    m_holding = false;
    for (auto& [address, reception, moment] : std::exchange(m_held, {})) {
        // The change may have listed the meter, which has then had newer telegrams at once.
        const Meter* meter = m_meters.find(address);
        if (meter != nullptr && meter->heard.last && meter->heard.last->at > moment.at)
            m_outcomes.count(Outcome::LateCopy);
        else
            hear(std::move(reception), moment);
    }
}

Hearing Listener::join(const Meter* standIn, Arrival arrival)
{
    if (m_holding)
        return hold(std::move(arrival));
    const Address address = arrival.decoded.headers.meter();
    const auto [meter, displaced] = standIn != nullptr
                                        ? m_installer.handOver(standIn->address, address, arrival.moment.at)
                                        : m_installer.install(arrival.decoded, arrival.moment.at);
    Hearing hearing{Outcome::Installed, address};
    if (displaced) {
        m_formats.forget(*displaced);
        hearing.displaced = {*displaced, standIn != nullptr ? Outcome::EntryTakenOver : Outcome::ReplacedByFifo};
    }
    offer(meter, std::move(arrival));
    return hearing;
}

Outcome Listener::offer(Meter& meter, Arrival arrival)
{
    const Instant now = arrival.moment.at;
    const Bytes format = arrival.decoded.format;
    const std::optional<Proof> proofBefore = meter.heard.trust.proof;
    const Evidence evidence = m_keys.evidenceFor(meter, arrival.decoded);
    m_verdicts.count(arrival.decoded.verdict);

    const Reading* before = meter.heard.newest();
    const bool isCopy = before != nullptr && before->reception.telegram == arrival.reception.telegram;
    // A clock without a battery may start where it stopped, so after a start the same date proves nothing.
    if (before != nullptr && (before->heard.date != arrival.moment.date || meter.heard.last->at <= m_loadedAt))
        m_hooks.losesReadings(meter);
    const Outcome outcome = keep(meter, std::move(arrival), evidence, m_settings,
                                 [&](Instant takenAt) { m_hooks.isOvertaken(meter, takenAt); });
    if (!isCopy)
        meter.drops.note(outcome);
    if (outcome != Outcome::Kept && outcome != Outcome::StatusOnly && outcome != Outcome::UnknownCompact)
        return outcome;
    m_meters.reindex(meter, true);
    m_formats.noteWhatItAwaits(meter);
    m_unsaved.noteReading(meter);
    followTrust(meter, proofBefore);
    learn(format, wmbus::FormatRank::InUse, now);
    return outcome;
}

wmbus::Decoded Listener::decode(ByteView telegram, const Address& meter, std::optional<Date> date,
                                bool radioMayHaveDecrypted) const
{
    const auto keysFor = [this](const wmbus::Headers& headers, wmbus::CipherLayer layer) {
        return m_keys.keysFor(headers, layer);
    };
    // Anyone can teach the book a format that agrees with another in both CRCs.
    const auto formatsOf = [this](const Address& address) {
        std::vector<ByteView> formats;
        if (const Meter* known = m_meters.find(address))
            for (const Reading& reading : known->heard.readings)
                if (reading.protection == wmbus::Protection::OpenedByKey && !reading.format.empty())
                    formats.emplace_back(reading.format);
        return formats;
    };
    return wmbus::decode(telegram, {keysFor, formatsOf, radioMayHaveDecrypted, date, meter}, m_formats.book());
}

wmbus::Decoded Listener::decodeAgain(const Meter& meter, const Reading& reading) const
{
    return decode(reading.reception.telegram, meter.address, reading.heard.date,
                  reading.protection == wmbus::Protection::RemovedByRadio);
}

std::vector<Key> Listener::keysFor(ByteView telegram, std::optional<Date> date) const
{
    std::vector<Key> all;
    const auto collect = [&](const wmbus::Headers& headers, wmbus::CipherLayer layer) {
        std::vector<Key> keys = m_keys.keysFor(headers, layer);
        all.insert(all.end(), keys.begin(), keys.end());
        return keys;
    };
    wmbus::decode(telegram, {.keysFor = collect, .date = date}, m_formats.book());
    return all;
}

void Listener::learn(ByteView format, wmbus::FormatRank rank, Instant now)
{
    for (const Address& waiting : m_formats.learn(format, rank))
        reopen(*m_meters.find(waiting), now);
}

void Listener::reopen(Meter& meter, Instant now)
{
    const std::optional<Proof> proofBefore = meter.heard.trust.proof;
    const Reading* newest = meter.heard.newest();
    const bool wasUnread = newest != nullptr && !newest->givesReadings();
    for (Reading& reading : meter.heard.readings) {
        wmbus::Decoded decoded = decodeAgain(meter, reading);
        const Evidence evidence = m_keys.evidenceFor(meter, decoded);
        reinterpret(meter, reading, std::move(decoded), evidence, now);
    }
    trimReadings(meter, wasUnread && newest->doubts == 0);
    m_meters.reindex(meter, false);
    m_formats.noteWhatItAwaits(meter);
    followTrust(meter, proofBefore);
    if (const Reading* kept = meter.heard.newest())
        learn(Bytes(kept->format), wmbus::FormatRank::InUse, now);
}

void Listener::judgeAfresh(Meter& meter, Instant now)
{
    meter.heard.trust = {};
    meter.drops = {};
    if (!meter.heard.last)
        return;
    m_hooks.losesReadings(meter);
    reopen(meter, now);
    retryUnopened(meter);
    m_unsaved.noteReading(meter);
}

void Listener::retryUnopened(Meter& meter)
{
    LastTelegram& last = meter.heard.last.value();
    if (last.unopened.empty())
        return;
    const Moment moment{last.at, last.unopenedAt.date, last.unopenedAt.calendar};
    wmbus::Decoded decoded = decode(last.unopened, meter.address, moment.date, false);
    if (!decoded.openedByKey())
        last.verdict = decoded.verdict;
    else if (decoded.headers.meter() == meter.address)
        offer(meter, {{last.unopened, last.mode, last.rssi}, moment, std::move(decoded)});
}

void Listener::followTrust(Meter& meter, const std::optional<Proof>& before)
{
    if (meter.heard.trust.proof != before)
        m_unsaved.noteSetup(meter);
    const auto& last = meter.heard.last;
    if (last && (last->openedBy == KeyRole::Own || meter.setup.hasVersionInDoubt()) &&
        last->verdict != wmbus::Verdict::Damaged)
        m_installer.confirmEntry(meter);
}

} // namespace bridge::meterdb

#include "meterdb/keeping.h"
#include "meterdb/receiver.h"

namespace bridge::meterdb {

Receiver::Hearing Receiver::hear(wmbus::Reception reception, Moment moment)
{
    const Hearing hearing = route(std::move(reception), moment);
    if (hearing.outcome != Outcome::Held)
        m_outcomes.count(hearing.outcome);
    return hearing;
}

Receiver::Hearing Receiver::route(wmbus::Reception reception, Moment moment)
{
    const wmbus::Headers headers = wmbus::readHeaders(reception.telegram);
    if (settings().isSniffing())
        return {Outcome::Sniffed, headers.meter()};

    Meter* meter = m_meters.find(headers.meter());
    if (const Meter* next = meter != nullptr ? meter : m_meters.unlockedHeardLongestAgo())
        m_meters.prefetch(*next);
    wmbus::Decoded decoded = decodeNew(reception.telegram, headers, meter, moment);
    const Address address = decoded.headers.meter();
    if (address != headers.meter())
        meter = m_meters.find(address);

    const bool isNew = meter == nullptr;
    if (isNew) {
        if (const auto obstacle = obstacleToInstalling(decoded, moment.at)) {
            m_verdicts.count(decoded.verdict);
            learn(decoded, wmbus::FormatRank::Overheard);
            return {*obstacle, address};
        }
        if (m_holding) {
            if (m_held.size() >= m_capacity)
                return {Outcome::NotInstalled, address};
            m_held.emplace_back(std::move(reception), moment);
            return {Outcome::Held, address};
        }
        meter = &install(address, moment.at);
    }

    m_verdicts.count(decoded.verdict);
    learn(decoded, wmbus::FormatRank::InUse);
    const Outcome outcome = keep(*meter, std::move(reception), std::move(decoded), moment, settings());
    if (outcome == Outcome::Kept || outcome == Outcome::StatusOnly || outcome == Outcome::UnknownCompact) {
        m_meters.reindex(*meter, true);
        noteIfAwaitingFormat(*meter);
        markReadingUnsaved(*meter);
    }
    return {isNew ? Outcome::Installed : outcome, address};
}

wmbus::Decoded Receiver::decodeNew(ByteView telegram, const wmbus::Headers& headers, const Meter* known,
                                   Moment moment) const
{
    wmbus::DecodeContext context{.globalKey = settings().globalKey(), .date = moment.date};
    if (known != nullptr) {
        context.ownKey = known->setup.key;
        context.radioMayHaveDecrypted = !known->heard.trust.sentCiphertext;
    } else if (const auto expected = m_meters.expectation(headers.meter())) {
        context.ownKey = m_meters.expected().at(*expected).key;
    }
    // The link's cipher hides a long header, so the adapter's address is all that leads to the meter's key.
    if (!context.ownKey && headers.isLinkEncrypted())
        if (const Meter* behind = m_meters.behindAdapter(headers.sender()))
            context.ownKey = behind->setup.key;
    return wmbus::decode(telegram, context, m_formats);
}

std::optional<Outcome> Receiver::obstacleToInstalling(const wmbus::Decoded& decoded, Instant now) const
{
    using config::Setting;
    const Address address = decoded.headers.meter();
    if (m_meters.expectation(address))
        return std::nullopt;
    if (!isInstalling(now))
        return Outcome::NotInstalled;
    if (isIgnoredCompact(decoded, settings()))
        return Outcome::UnknownCompact;
    if (!settings().installFilter().admits(address) ||
        !(settings().isOn(Setting::InstallMode) || decoded.headers.requestsInstallation()))
        return Outcome::FilteredOut;
    const bool mayReplace = settings().isOn(Setting::Fifo) && settings().isOn(Setting::InstallContinuous) &&
                            m_meters.unlockedHeardLongestAgo() != nullptr;
    if (m_meters.size() + m_meters.expected().size() >= m_capacity && !mayReplace)
        return Outcome::ListFull;
    return std::nullopt;
}

Meter& Receiver::install(const Address& address, Instant now)
{
    MeterSetup setup;
    if (const auto expected = m_meters.expectation(address)) {
        setup = m_meters.expected().at(*expected);
        m_meters.putExpected(*expected, std::nullopt);
        m_unsaved.expected.insert(*expected);
    } else if (m_meters.size() + m_meters.expected().size() >= m_capacity) {
        const Address oldest = m_meters.unlockedHeardLongestAgo()->address;
        remove(oldest);
        m_unsaved.setups.push_back(oldest);
    }
    if (!setup.primary)
        setup.primary = m_meters.primaryUse().lowestFree(reservedPrimaries(settings()));
    Meter& meter = m_meters.put(address, setup);
    meter.installedAt = now;
    m_unsaved.setups.push_back(address);
    // A store that cannot keep up with the FIFO must not make this set grow without end.
    if (m_unsaved.setups.size() > 2 * m_capacity) {
        m_unsaved.setups.clear();
        markAllUnsaved();
    }
    return meter;
}

void Receiver::releaseInstallations()
{
    m_holding = false;
    for (auto& [reception, moment] : std::exchange(m_held, {}))
        hear(std::move(reception), moment);
}

void Receiver::learn(const wmbus::Decoded& decoded, wmbus::FormatRank rank)
{
    if (decoded.format.empty() || !m_formats.learn(decoded.format, rank))
        return;
    m_unsaved.formats = true;
    m_unsaved.formatsInUse = m_unsaved.formatsInUse || rank != wmbus::FormatRank::Overheard;
    reopenThoseAwaiting(wmbus::signatureOf(decoded.format));
}

void Receiver::reopenThoseAwaiting(wmbus::FormatSignature signature)
{
    std::vector<Address> waiting;
    for (const auto& [address, awaited] : m_awaitingFormat)
        if (awaited == signature)
            waiting.push_back(address);
    for (const Address& address : waiting)
        reopen(*m_meters.find(address));
}

void Receiver::reopen(Meter& meter)
{
    for (Reading& reading : meter.heard.readings) {
        wmbus::DecodeContext context{meter.setup.key, settings().globalKey(), reading.decryptedByRadio,
                                     reading.heard.date};
        if (!context.ownKey && meter.heard.last && meter.heard.last->adapter)
            if (const Meter* adapter = m_meters.find(*meter.heard.last->adapter);
                adapter != nullptr && wmbus::readHeaders(reading.reception.telegram).isLinkEncrypted())
                context.ownKey = adapter->setup.key;
        wmbus::Decoded decoded = wmbus::decode(reading.reception.telegram, context, m_formats);
        if (!decoded.format.empty() && m_formats.learn(decoded.format, wmbus::FormatRank::InUse))
            m_unsaved.formats = m_unsaved.formatsInUse = true;
        reinterpret(meter, reading, std::move(decoded));
    }
    trimReadings(meter);
    noteIfAwaitingFormat(meter);
}

void Receiver::noteIfAwaitingFormat(const Meter& meter)
{
    const Reading* kept = meter.heard.newest();
    if (kept != nullptr && kept->verdict == wmbus::Verdict::UnknownFormat && meter.heard.last &&
        meter.heard.last->signature)
        m_awaitingFormat[meter.address] = *meter.heard.last->signature;
    else
        m_awaitingFormat.erase(meter.address);
}

} // namespace bridge::meterdb

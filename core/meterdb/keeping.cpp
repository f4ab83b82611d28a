#include "meterdb/keeping.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

using wmbus::Decoded;
using wmbus::Protection;
using wmbus::Verdict;

constexpr Duration Recent = 1h;

bool isLateCopy(const Reading& kept, const wmbus::Headers& headers, Instant now)
{
    constexpr Byte FurthestBehind = 15;
    const auto accessNumber = headers.accessNumber();
    return headers.wasRepeated() && accessNumber && kept.accessNumber && now - kept.heard.at < Recent &&
           static_cast<Byte>(*kept.accessNumber - *accessNumber) <= FurthestBehind;
}

/// Two check bytes let a wrong key pass once in 65,536 telegrams: every twelve days at one in 16 s.
/// So a key that has only ever failed must pass twice in a row.
bool isFluke(Trust& trust, const Decoded& decoded)
{
    constexpr unsigned FailuresBeforeDoubt = 8;
    if (decoded.verdict == Verdict::WrongKey && !trust.workingKey) {
        trust.failures = std::min(trust.failures + 1, FailuresBeforeDoubt);
        trust.passedOnce = false;
    }
    const bool doubted =
        decoded.openedByKey() && !decoded.counter && !trust.workingKey && trust.failures == FailuresBeforeDoubt;
    return doubted && !std::exchange(trust.passedOnce, true);
}

void noteProof(Trust& trust, const Decoded& decoded)
{
    if (!decoded.openedByKey() || decoded.verdict == Verdict::Damaged)
        return;
    trust.workingKey = decoded.protection;
    if (decoded.counter)
        trust.counter = std::max(trust.counter, decoded.counter);
}

void describe(LastTelegram& last, const Decoded& decoded)
{
    last.verdict = decoded.verdict;
    last.protection = decoded.protection;
    last.encryptionMethod = decoded.headers.encryptionMethod();
    last.adapter = decoded.headers.adapter();
    if (decoded.signature)
        last.signature = decoded.signature;
}

void fill(Reading& reading, Decoded decoded)
{
    reading.decryptedByRadio = decoded.protection == Protection::RemovedByRadio;
    reading.verdict = decoded.verdict;
    reading.protection = decoded.protection;
    reading.status = decoded.headers.status();
    reading.accessNumber = decoded.headers.accessNumber();
    reading.records = std::move(decoded.records);
    reading.format = std::move(decoded.format);
}

} // namespace

bool servesContainer(const Meter& meter, const config::Settings& settings)
{
    return meter.setup.container || settings.isOn(config::Setting::WiredMode);
}

bool isIgnoredCompact(const Decoded& decoded, const config::Settings& settings)
{
    return decoded.verdict == Verdict::UnknownFormat && !decoded.headers.transport &&
           !settings.isOn(config::Setting::CompactFrames);
}

Outcome keep(Meter& meter, wmbus::Reception reception, Decoded decoded, Moment moment, const config::Settings& settings)
{
    Heard& heard = meter.heard;
    const Reading* kept = heard.newest();
    if (decoded.protection == Protection::None && heard.trust.workingKey)
        return Outcome::Unencrypted;
    if (kept != nullptr && isLateCopy(*kept, decoded.headers, moment.at))
        return Outcome::LateCopy;
    if (decoded.counter && decoded.counter <= heard.trust.counter)
        return Outcome::Replay;

    heard.trust.sentCiphertext = heard.trust.sentCiphertext || decoded.isCiphertext;
    if (isFluke(heard.trust, decoded))
        return Outcome::StatusOnly;
    noteProof(heard.trust, decoded);
    heard.last = {.at = moment.at,
                  .mode = reception.mode,
                  .rssi = reception.rssi,
                  .signature = heard.last ? heard.last->signature : std::nullopt};
    describe(*heard.last, decoded);

    if (isIgnoredCompact(decoded, settings))
        return Outcome::UnknownCompact;
    const bool keptIsWorthMore = kept != nullptr && kept->givesReadings() && moment.at - kept->heard.at < Recent;
    if (!decoded.givesReadings() && keptIsWorthMore && !servesContainer(meter, settings))
        return Outcome::StatusOnly;

    if (!meter.setup.keepsLayouts)
        heard.readings.clear();
    fill(heard.readings.emplace_back(Reading{.reception = std::move(reception), .heard = moment}), std::move(decoded));
    trimReadings(meter);
    return Outcome::Kept;
}

void reinterpret(Meter& meter, Reading& reading, Decoded decoded)
{
    if (decoded.headers.longHeaderAddress && decoded.headers.meter() != meter.address) {
        // The link's cipher hid that these are another meter's values.
        decoded.verdict = Verdict::UnknownCi;
        decoded.records.clear();
    }
    // A key that is only set again must not prove itself on an old telegram: setting it is how a user clears the trust.
    if (reading.protection == Protection::Locked)
        noteProof(meter.heard.trust, decoded);
    if (auto& last = meter.heard.last; last && last->at == reading.heard.at && &reading == meter.heard.newest())
        describe(*last, decoded);
    fill(reading, std::move(decoded));
}

void trimReadings(Meter& meter)
{
    std::vector<Reading>& readings = meter.heard.readings;
    if (readings.size() < 2)
        return;
    std::ranges::stable_sort(readings, {}, [](const Reading& reading) { return reading.heard.at; });
    const std::size_t room = meter.setup.keepsLayouts && readings.back().givesReadings() ? Heard::MostLayouts : 1;
    std::vector<Reading> left;
    for (auto next = readings.rbegin(); next != readings.rend() && left.size() < room; ++next)
        if (left.empty() || (next->givesReadings() && std::ranges::count(left, next->format, &Reading::format) == 0))
            left.push_back(std::move(*next));
    std::ranges::sort(left, {}, &Reading::format);
    readings = std::move(left);
}

} // namespace bridge::meterdb

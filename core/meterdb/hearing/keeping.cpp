#include "meterdb/hearing/keeping.h"

#include "meterdb/serving/serving.h"
#include "wmbus/values/value_rules.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

using wmbus::Decoded;
using wmbus::Verdict;

constexpr Duration Recent = 1h;

bool isLateCopy(const Meter& meter, const Reading& kept, const Arrival& arrival)
{
    constexpr Byte FurthestRepeated = 15;
    constexpr Byte FurthestBehind = 127;
    const wmbus::Headers& headers = arrival.decoded.headers;
    // A copy of a total that is in doubt does not confirm it.
    if (kept.doubts != 0 && arrival.moment.at - kept.heard.at < 1min &&
        kept.reception.telegram == arrival.reception.telegram)
        return true;
    if (!headers.accessNumber() || !kept.accessNumber)
        return false;
    const auto behind = static_cast<Byte>(*kept.accessNumber - *headers.accessNumber());
    if (headers.wasRepeated() && arrival.moment.at - kept.heard.at < Recent && behind <= FurthestRepeated)
        return true;
    return behind > 0 && behind <= FurthestBehind && meter.recent.has(arrival.reception.telegram, arrival.moment.at);
}

std::optional<Outcome> reasonToDrop(const Meter& meter, const Arrival& arrival, const Evidence& evidence, Ruling ruling)
{
    switch (ruling) {
    case Ruling::Unencrypted: return Outcome::Unencrypted;
    case Ruling::ForeignKey: return Outcome::ForeignKey;
    case Ruling::WeakMac: return Outcome::WeakMac;
    default: break;
    }
    // What was kept before a key had worked could be anyone's, and says nothing about which copy is late.
    const Reading* kept = meter.heard.newest();
    if (kept != nullptr && !bringsNewProof(meter.heard.trust, arrival.decoded, evidence) &&
        isLateCopy(meter, *kept, arrival))
        return Outcome::LateCopy;
    return ruling == Ruling::Replay ? std::optional(Outcome::Replay) : std::nullopt;
}

bool isWorthLessThanKept(const Meter& meter, const Arrival& arrival, const config::Settings& settings)
{
    const Reading* kept = meter.heard.newest();
    if (kept == nullptr || !kept->givesReadings() || arrival.moment.at - kept->heard.at >= Recent ||
        wantsContainers(meter, settings))
        return false;
    const Decoded& decoded = arrival.decoded;
    if (!decoded.isTranslated)
        return !decoded.givesReadings();
    const bool isGlitch = kept->maker == decoded.maker && decoded.maker->isGlitch != nullptr &&
                          decoded.maker->isGlitch(kept->records, decoded.records);
    // Among layouts it replaces nothing, and its own earlier one would be served for a day.
    return isGlitch || (!kept->isTranslated && !meter.setup.keepsLayouts);
}

/// Whether something that counts has a lower number than in the records before, of the same format. It is quick, and
/// errs on the side of yes.
bool mayHaveFallen(const wmbus::MeterMessage& now, ByteView nowBytes, ByteView before)
{
    return nowBytes.size() != before.size() || (now.list.manufacturerData && wmbus::hasTotalInMakersData(now.meter)) ||
           std::ranges::any_of(now.list.records, [&](const wmbus::Record& record) {
               const Byte vif = record.vifs()[0] & 0x7F;
               if ((vif > 0x17 && vif != 0x6E && vif != 0x7B && vif != 0x7D) || record.value.empty())
                   return false;
               const ByteView was = before.subspan(record.value.data() - nowBytes.data(), record.value.size());
               const bool isNegative = record.value.back() >= 0x80 && was.back() < 0x80;
               return isNegative || std::lexicographical_compare(record.value.rbegin(), record.value.rend(),
                                                                 was.rbegin(), was.rend());
           });
}

/// Removes what the new telegram plainly takes the place of.
void dropOutdated(Meter& meter, const Arrival& arrival, const wmbus::MeterMessage& message)
{
    const Decoded& decoded = arrival.decoded;
    std::vector<Reading>& readings = meter.heard.readings;
    // Under a mistyped key the oldest stays, so that the right one has a total to hold the newest against.
    Deadline oldest;
    for (const Reading& kept : readings)
        if (meter.setup.key && decoded.protection == wmbus::Protection::Locked && kept.protection == decoded.protection)
            oldest = earliest(oldest, kept.heard.at);
    std::erase_if(readings, [&](const Reading& kept) { return !kept.givesReadings() && kept.heard.at != oldest; });
    // Most meters send one layout and count up, and this spares them the search for main values.
    if (readings.size() == 1 && decoded.givesReadings() && !readings[0].isTranslated && !decoded.isTranslated &&
        readings[0].format == decoded.format && !mayHaveFallen(message, decoded.records, readings[0].records))
        readings.clear();
}

/// Its records count only if they can be believed.
wmbus::MeterMessage messageIn(const Decoded& decoded, ByteView telegram, const Meter& meter, bool isBelieved)
{
    const bool hasRecords = isBelieved && decoded.form != wmbus::Form::Container;
    auto message = wmbus::MeterMessage::of(
        meter.address,
        hasRecords ? wmbus::splitRecords(decoded.records).value_or(wmbus::RecordList()) : wmbus::RecordList(),
        hasRecords ? decoded.maker : nullptr, telegram);
    message.status = meter.heard.last ? meter.heard.last->statusByte : 0;
    return message;
}

/// `newestFirst` has its superseded readings marked.
void dropThoseThatAddNothing(std::vector<Reading>& newestFirst, const Address& meter, bool judgesNewest)
{
    std::vector<wmbus::MainRecords> all;
    all.reserve(newestFirst.size());
    for (const Reading& reading : newestFirst)
        all.push_back(reading.mainRecords(meter));
    if (judgesNewest)
        newestFirst[0].doubts = all[0].doubted = fallsIn(all);
    const wmbus::MainLayout layout = wmbus::layoutOf(wmbus::trueMedium(meter), all);

    std::size_t roomForSuperseded = Heard::MostReadings - Heard::MostLayouts;
    std::vector<Reading> left;
    for (std::size_t index = 0; index < all.size(); ++index) {
        if (newestFirst[index].isSuperseded) {
            // A key that was mistyped, and is then put right, opens it again.
            const bool isLocked = newestFirst[index].protection == wmbus::Protection::Locked;
            if (roomForSuperseded == 0 || !(isLocked || oldestAddsValue(layout, std::span(all).first(index + 1))))
                continue;
            --roomForSuperseded;
        }
        left.push_back(std::move(newestFirst[index]));
    }
    newestFirst = std::move(left);
}

void describe(LastTelegram& last, const Decoded& decoded, const Evidence& evidence)
{
    last.verdict = decoded.verdict;
    last.protection = decoded.protection;
    last.openedBy = evidence.key;
    last.encryptionMethod = decoded.headers.encryptionMethod();
    if (decoded.headers.transport)
        last.statusByte = decoded.headers.status();
    last.adapter = decoded.headers.adapter();
    if (decoded.signature)
        last.signature = decoded.signature;
}

void fill(Reading& reading, Decoded decoded, const Evidence& evidence)
{
    reading.protection = decoded.protection;
    reading.verdict = decoded.verdict;
    reading.openedBy = evidence.key;
    reading.macSize = evidence.macSize;
    reading.status = decoded.headers.status();
    reading.accessNumber = decoded.headers.accessNumber();
    reading.isCompact = decoded.signature.has_value();
    reading.isTranslated = decoded.isTranslated;
    reading.form = decoded.form;
    reading.maker = decoded.maker;
    reading.records = std::move(decoded.records);
    reading.format = std::move(decoded.format);
}

} // namespace

bool isIgnoredCompact(const Decoded& decoded, const config::Settings& settings)
{
    return decoded.verdict == Verdict::UnknownFormat && !decoded.headers.transport &&
           settings.unknownCompact() == config::UnknownCompact::Ignore;
}

Outcome keep(Meter& meter, Arrival arrival, const Evidence& evidence, const config::Settings& settings,
             const std::function<void(Instant)>& isOvertaken)
{
    Heard& heard = meter.heard;
    if (showsThatProofWasChance(heard, arrival.decoded)) {
        heard.trust = {};
        heard.readings.clear();
    }
    const Ruling ruling = judge(heard.trust, arrival.decoded, evidence);
    if (const auto dropped = reasonToDrop(meter, arrival, evidence, ruling))
        return *dropped;
    const std::optional<Proof> proofBefore = heard.trust.proof;
    remember(heard.trust, arrival.decoded, evidence, ruling, arrival.moment.at);
    if (ruling == Ruling::NeedsSecondProof)
        return Outcome::StatusOnly;
    if (heard.trust.proof != proofBefore)
        trimReadings(meter);

    heard.last = {.at = arrival.moment.at,
                  .mode = arrival.reception.mode,
                  .rssi = arrival.reception.rssi,
                  .statusByte = heard.last ? heard.last->statusByte : Byte{0},
                  .signature = heard.last ? heard.last->signature : std::nullopt};
    describe(*heard.last, arrival.decoded, evidence);
    const wmbus::MeterMessage message =
        messageIn(arrival.decoded, arrival.reception.telegram, meter, ruling != Ruling::Unverified);
    heard.alarms.note(wmbus::AlarmSigns::in(message), arrival.moment.at);
    if (isIgnoredCompact(arrival.decoded, settings))
        return Outcome::UnknownCompact;
    if (ruling == Ruling::Unverified || isWorthLessThanKept(meter, arrival, settings)) {
        if (arrival.decoded.protection == wmbus::Protection::Locked) {
            heard.last->unopened = std::move(arrival.reception.telegram);
            heard.last->unopenedAt = arrival.moment;
        }
        return Outcome::StatusOnly;
    }

    if (const Reading* replaced = heard.newest())
        meter.recent.note(*replaced, arrival.moment.at);
    const Duration ownAge = message.ownAge();
    if (const Reading* before = heard.newest(); before != nullptr && (ownAge > 0s || before->ownAge > 0s))
        isOvertaken(arrival.moment.at - ownAge);
    dropOutdated(meter, arrival, message);
    Reading& reading = heard.readings.emplace_back(Reading{std::move(arrival.reception), arrival.moment});
    reading.ownAge = ownAge;
    fill(reading, std::move(arrival.decoded), evidence);
    trimReadings(meter, true);
    return Outcome::Kept;
}

void reinterpret(Meter& meter, Reading& reading, Decoded decoded, const Evidence& evidence, Instant now)
{
    if (decoded.headers.longHeaderAddress && decoded.headers.meter() != meter.address) {
        // The link's cipher hid that these are another meter's values.
        decoded.verdict = Verdict::UnknownCi;
        decoded.form = wmbus::Form::Container;
        decoded.records.clear();
    }
    rememberKept(meter.heard.trust, reading, decoded, evidence, now);
    if (auto& last = meter.heard.last; last && last->at == reading.heard.at && &reading == meter.heard.newest()) {
        describe(*last, decoded, evidence);
        meter.heard.alarms.note(wmbus::AlarmSigns::in(messageIn(decoded, reading.reception.telegram, meter, true)),
                                last->at);
    }
    fill(reading, std::move(decoded), evidence);
    reading.ownAge = reading.message(meter.address).ownAge();
}

void trimReadings(Meter& meter, bool judgesNewest)
{
    std::vector<Reading>& readings = meter.heard.readings;
    std::erase_if(readings, [&](const Reading& reading) { return !isStillBelieved(meter.heard.trust, reading); });
    if (readings.size() == 1)
        readings[0].isSuperseded = false;
    if (readings.size() < 2)
        return;

    std::ranges::reverse(readings);
    std::ranges::stable_sort(readings, std::greater(), [](const Reading& reading) { return reading.heard.at; });
    const std::size_t room = meter.setup.keepsLayouts && readings[0].givesReadings() ? Heard::MostLayouts : 1;
    std::vector<ByteView> layouts;
    for (Reading& reading : readings) {
        const bool isNewLayout = std::ranges::none_of(layouts, std::bind_front(equal, ByteView(reading.format)));
        reading.isSuperseded = layouts.size() == room || !(layouts.empty() || (reading.givesReadings() && isNewLayout));
        if (!reading.isSuperseded)
            layouts.emplace_back(reading.format);
    }
    dropThoseThatAddNothing(readings, meter.address, judgesNewest);
    std::ranges::sort(readings, {}, [](const Reading& one) { return std::tie(one.isSuperseded, one.format); });
}

} // namespace bridge::meterdb

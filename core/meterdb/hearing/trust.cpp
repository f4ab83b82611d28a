#include "meterdb/hearing/trust.h"

#include "wmbus/security/transport_ciphers.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

using wmbus::Decoded;
using wmbus::Protection;
using wmbus::ShortestSoundMac;
using wmbus::Verdict;

/// Two check bytes let a wrong key pass once in 65,536 telegrams: every twelve days at one in 16 s.
/// So a key that has failed this often must pass twice in a row.
constexpr Byte FailuresBeforeDoubt = 8;
/// Some makers' checks let one in a thousand pass, so there one failure is enough for doubt, even after a proof.
constexpr Byte PassesAfterWeakFailure = 2;

bool ownKeyHasWorked(const Trust& trust)
{
    return trust.proof && trust.proof->key == KeyRole::Own;
}

bool counts(KeyRole role, const Trust& trust)
{
    return role != KeyRole::Global || !ownKeyHasWorked(trust);
}

/// Rubbish behind two check bytes is what a wrong key gives when it passes by chance.
bool showsThatKeyIsRight(const Decoded& decoded)
{
    return decoded.verdict != Verdict::Damaged || (decoded.contentKey && decoded.macSize >= ShortestSoundMac);
}

/// How many telegrams in a row must have passed before this one, for a key to count as proven.
Byte passesNeeded(const Trust& trust, const Decoded& decoded, const Evidence& evidence)
{
    if (decoded.hasWeakCheck() && trust.failures > 0)
        return PassesAfterWeakFailure;
    return evidence.macSize == 0 && (trust.proof || trust.failures >= FailuresBeforeDoubt) ? 1 : 0;
}

Ruling judgeNewProof(const Trust& trust, const Decoded& decoded, const Evidence& evidence)
{
    if (trust.proof && evidence.macSize < std::min<std::size_t>(trust.proof->macSize, ShortestSoundMac))
        return Ruling::WeakMac;
    return trust.passes < passesNeeded(trust, decoded, evidence) ? Ruling::NeedsSecondProof : Ruling::Believed;
}

Ruling judgeWithoutItsKey(const Proof& proof, const Decoded& decoded)
{
    if (decoded.protection == Protection::None || decoded.protection == Protection::RemovedByRadio)
        return Ruling::Unencrypted;
    if (decoded.openedByKey())
        return Ruling::ForeignKey;
    // It gives no readings. But a head-end may decode a container, so what is in the clear must not get into one.
    const bool isAllCiphertext = decoded.protection == Protection::Locked && decoded.form == wmbus::Form::Container &&
                                 decoded.verdict != Verdict::UnknownCipher;
    if (proof.macSize == 0)
        return isAllCiphertext ? Ruling::Believed : Ruling::Unverified;
    const bool hidesItsMac = decoded.headers.isLinkEncrypted() && !decoded.linkKey;
    return decoded.macSize >= proof.macSize || hidesItsMac ? Ruling::Unverified : Ruling::WeakMac;
}

void noteProof(Trust& trust, const Evidence& evidence, Instant now)
{
    trust = {.proof = Proof{*evidence.key, evidence.macSize, now}, .counter = evidence.counter};
}

} // namespace

std::optional<Key> KeyRing::ownKeyOf(const Address& device) const
{
    const Meter* meter = m_meters.find(device);
    if (meter != nullptr && meter->setup.key)
        return meter->setup.key;
    if (const auto entry = meter == nullptr ? m_meters.expectation(device) : std::nullopt)
        return m_meters.expected().at(*entry).key;
    const Meter* standIn = m_meters.rivalOf(device);
    return standIn != nullptr ? standIn->setup.key : std::nullopt;
}

std::vector<Key> KeyRing::keysFor(const wmbus::Headers& headers, wmbus::CipherLayer layer) const
{
    std::vector<Key> keys;
    const auto add = [&](const std::optional<Key>& key) {
        if (key && std::ranges::find(keys, *key) == keys.end())
            keys.push_back(*key);
    };
    add(ownKeyOf(headers.meter()));
    if (layer == wmbus::CipherLayer::Link) {
        for (const Meter* behind : m_meters.behindAdapter(headers.sender()))
            add(behind->setup.key);
    } else if (headers.adapter()) {
        if (const Meter* meter = m_meters.find(headers.meter()); meter != nullptr && meter->setup.adapter)
            add(ownKeyOf(*meter->setup.adapter));
    }
    // Those ciphers have weak checks, so the global key must at least look like one of this kind.
    const std::optional<Key> global = m_settings.globalKey();
    if (global && (global->isShort() || layer != wmbus::CipherLayer::ContentWithShortKey))
        add(global);
    return keys;
}

std::optional<KeyRole> KeyRing::roleOf(const std::optional<Key>& key, const Meter& meter) const
{
    if (!key)
        return std::nullopt;
    if (key == meter.setup.key)
        return KeyRole::Own;
    if (meter.setup.adapter && key == ownKeyOf(*meter.setup.adapter))
        return KeyRole::Adapter;
    if (key == m_settings.globalKey() && counts(KeyRole::Global, meter.heard.trust))
        return KeyRole::Global;
    return std::nullopt;
}

Evidence KeyRing::evidenceFor(const Meter& meter, const Decoded& decoded) const
{
    if (!decoded.openedByKey())
        return {};
    const auto ofLink = roleOf(decoded.linkKey, meter);
    const auto ofContent = roleOf(decoded.contentKey, meter);
    Evidence evidence{ofLink == KeyRole::Own || !ofContent ? ofLink : ofContent};
    if (evidence.key && decoded.contentKey) {
        evidence.macSize = static_cast<Byte>(decoded.macSize);
        evidence.counter = decoded.counter;
    }
    return evidence;
}

bool reliesOn(const Trust& trust, KeyRole role)
{
    return !trust.proof || trust.proof->key == role;
}

bool bringsNewProof(const Trust& trust, const Decoded& decoded, const Evidence& evidence)
{
    const bool isNew = !trust.proof || (evidence.key == KeyRole::Own && !ownKeyHasWorked(trust));
    return evidence.key && isNew && showsThatKeyIsRight(decoded);
}

Ruling judge(const Trust& trust, const Decoded& decoded, const Evidence& evidence)
{
    if (bringsNewProof(trust, decoded, evidence))
        return judgeNewProof(trust, decoded, evidence);
    if (!trust.proof) {
        // One ciphertext in 65,536 starts like plain text.
        const bool mayBeChance = decoded.protection == Protection::RemovedByRadio && trust.lastLookedEncrypted;
        return mayBeChance ? Ruling::NeedsSecondProof : Ruling::Believed;
    }
    if (!evidence.key)
        return judgeWithoutItsKey(*trust.proof, decoded);
    if (evidence.macSize < trust.proof->macSize)
        return Ruling::WeakMac;
    if (decoded.hasWeakCheck() && trust.failures > 0 && trust.passes < PassesAfterWeakFailure)
        return Ruling::NeedsSecondProof;
    return evidence.counter && evidence.counter <= trust.counter ? Ruling::Replay : Ruling::Believed;
}

void remember(Trust& trust, const Decoded& decoded, const Evidence& evidence, Ruling ruling, Instant now)
{
    const bool isNewProof = bringsNewProof(trust, decoded, evidence);
    if (isNewProof && ruling == Ruling::Believed)
        return noteProof(trust, evidence, now);
    if (trust.proof && evidence.key && ruling == Ruling::Believed) {
        trust.proof->macSize = evidence.macSize;
        trust.counter = std::max(trust.counter, evidence.counter);
        trust.failures = trust.passes = 0;
        return;
    }
    if (decoded.protection == Protection::Unknown || decoded.protection == Protection::None)
        return;
    trust.lastLookedEncrypted = decoded.protection != Protection::RemovedByRadio;
    const bool hasPassed = evidence.key && ruling == Ruling::NeedsSecondProof;
    trust.passes = hasPassed ? static_cast<Byte>(trust.passes + 1) : 0;
    if (!hasPassed && decoded.verdict != Verdict::NoKey && trust.failures < FailuresBeforeDoubt)
        ++trust.failures;
}

void rememberKept(Trust& trust, const Reading& before, const Decoded& decoded, const Evidence& evidence, Instant now)
{
    // A key that is only set again must not prove itself on an old telegram: setting it is how a user clears the trust.
    if (before.protection == Protection::Locked && bringsNewProof(trust, decoded, evidence))
        noteProof(trust, evidence, now);
    else if (trust.proof && evidence.key == trust.proof->key && evidence.counter && evidence.counter == trust.counter)
        trust.proof->macSize = std::max(trust.proof->macSize, evidence.macSize); // store version 1 did not note it
}

bool showsThatProofWasChance(const Heard& heard, const Decoded& decoded)
{
    const std::optional<Proof>& proof = heard.trust.proof;
    const Reading* kept = heard.newest();
    return proof && decoded.hasWeakCheck() && decoded.verdict == Verdict::WrongKey && kept != nullptr &&
           kept->maker == decoded.maker && kept->openedBy && kept->heard.at <= proof->since;
}

bool isStillBelieved(const Trust& trust, const Reading& reading)
{
    if (!trust.proof || !reading.hasRecords())
        return true;
    return reading.openedBy && counts(*reading.openedBy, trust) && reading.macSize >= trust.proof->macSize;
}

bool wasOpenedBy(const Decoded& decoded, const std::optional<Key>& key)
{
    return key && decoded.openedByKey() && (decoded.linkKey == key || decoded.contentKey == key);
}

bool winsEntry(const Meter& standIn, const Decoded& decoded, Instant now)
{
    if (standIn.setup.hasVersionInDoubt() && !standIn.setup.key)
        return decoded.headers.carriesMeterData();
    // One device may send as two media under one key, so the one that was named has a day to be heard.
    if (const auto& waiting = standIn.heard.trust.waitingRival;
        standIn.wasNamedAsOtherThan(decoded.headers.meter()) &&
        (!waiting || waiting->first != decoded.headers.meter() || now - waiting->second < 24h))
        return false;
    const bool mayBeChance = decoded.macSize == 0 && standIn.heard.trust.failedRival == decoded.headers.meter();
    return wasOpenedBy(decoded, standIn.setup.key) && showsThatKeyIsRight(decoded) && !mayBeChance;
}

void rememberRival(Meter& standIn, const Decoded& decoded, Instant now)
{
    std::optional<Address>& failedRival = standIn.heard.trust.failedRival;
    auto& waiting = standIn.heard.trust.waitingRival;
    if (wasOpenedBy(decoded, standIn.setup.key) && showsThatKeyIsRight(decoded)) {
        failedRival.reset();
        if (!waiting || waiting->first != decoded.headers.meter())
            waiting = {decoded.headers.meter(), now};
    } else if (decoded.protection != Protection::Unknown && decoded.protection != Protection::None) {
        failedRival = decoded.headers.meter();
    }
}

} // namespace bridge::meterdb

#pragma once

#include "config/settings.h"
#include "meterdb/meters/meter_list.h"

/// Who may change a reading: which keys are tried on a telegram, whose they are, and what that proves.
namespace bridge::meterdb {

/// What a decoded telegram shows about the one meter whose reading it would change.
struct Evidence {
    /// Nothing, unless a key that counts for this meter opened it.
    std::optional<KeyRole> key;
    Byte macSize = 0;
    std::optional<std::uint32_t> counter;
};

/// The keys of the list and the settings.
class KeyRing {
public:
    KeyRing(const MeterList& meters, const config::Settings& settings) : m_meters(meters), m_settings(settings) {}

    /// More keys are tried than count: who the meter is may be known only once the link is open.
    std::vector<Key> keysFor(const wmbus::Headers& headers, wmbus::CipherLayer layer) const;
    Evidence evidenceFor(const Meter& meter, const wmbus::Decoded& decoded) const;
    /// Of an installed device, or of the entry that it could claim.
    std::optional<Key> ownKeyOf(const Address& device) const;

private:
    std::optional<KeyRole> roleOf(const std::optional<Key>& key, const Meter& meter) const;

    const MeterList& m_meters;
    const config::Settings& m_settings;
};

enum class Ruling {
    Believed,
    /// It may be the meter's, in a form that we cannot check; it must not replace what a key has vouched for.
    Unverified,
    /// It could have passed its check by chance.
    NeedsSecondProof,
    Unencrypted,
    ForeignKey,
    WeakMac,
    Replay,
};

/// Whether setting the key of that role again clears what the meter has shown.
bool reliesOn(const Trust& trust, KeyRole role);

Ruling judge(const Trust& trust, const wmbus::Decoded& decoded, const Evidence& evidence);
/// Whether it is the first to show that a key works, or that the meter's own does.
bool bringsNewProof(const Trust& trust, const wmbus::Decoded& decoded, const Evidence& evidence);

/// For each new telegram that was not dropped.
void remember(Trust& trust, const wmbus::Decoded& decoded, const Evidence& evidence, Ruling ruling, Instant now);
/// For a kept telegram that was decoded again.
void rememberKept(Trust& trust, const Reading& before, const wmbus::Decoded& decoded, const Evidence& evidence,
                  Instant now);
/// Whether a key that has passed a weak check on one telegram fails on the next.
bool showsThatProofWasChance(const Heard& heard, const wmbus::Decoded& decoded);
/// Whether a kept reading would be believed by what the meter has shown since.
bool isStillBelieved(const Trust& trust, const Reading& reading);

bool wasOpenedBy(const wmbus::Decoded& decoded, const std::optional<Key>& key);
/// Whether another device's telegram shows that the entry which `standIn` holds is that device's.
bool winsEntry(const Meter& standIn, const wmbus::Decoded& decoded, Instant now);
void rememberRival(Meter& standIn, const wmbus::Decoded& decoded, Instant now);

} // namespace bridge::meterdb

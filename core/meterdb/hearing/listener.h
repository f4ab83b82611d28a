#pragma once

#include "base/tally.h"
#include "meterdb/hearing/format_learner.h"
#include "meterdb/hearing/installer.h"
#include "meterdb/hearing/keeping.h"

namespace bridge::meterdb {

/// For whoever keeps more of a meter than the list does. Each is called just before the fact.
struct MeterHooks {
    /// Its readings may go, and not for a later one of the same day.
    std::function<void(const Meter&)> losesReadings = [](const Meter&) {};
    /// By values that were taken at that time, which is not when they were heard.
    std::function<void(const Meter&, Instant)> isOvertaken = [](const Meter&, Instant) {};
    /// By a deletion or a restore; `isWithAll`, where the whole list is cleared.
    std::function<void(const Meter&, bool isWithAll)> leaves = [](const Meter&, bool) {};
    std::function<void(const Meter&)> isRenamed = [](const Meter&) {};
    std::function<void(const Exchange&)> isExchanged = [](const Exchange&) {};
    std::function<void()> isReset = [] {};
};

/// What became of a telegram.
struct Hearing {
    Outcome outcome;
    Address meter;
    /// Who left the list for it, and why.
    std::optional<std::pair<Address, Outcome>> displaced = {};
    /// A second entry of the list that got the telegram too.
    std::optional<Address> twin = {};
    std::optional<wmbus::Rssi> rssi = {};
    /// Only of a meter that is not in the list, and did not join it.
    std::optional<wmbus::Verdict> strangersVerdict = {};
};

/// A telegram's way to the meter that it belongs to, and its way again when a key or a format arrives.
class Listener {
public:
    Listener(MeterList& meters, const config::Settings& settings, Installer& installer, FormatLearner& formats,
             Unsaved& unsaved, const MeterHooks& hooks)
        : m_meters(meters), m_settings(settings), m_installer(installer), m_formats(formats), m_unsaved(unsaved),
          m_hooks(hooks)
    {
    }

    Hearing hear(wmbus::Reception reception, Moment moment);
    /// Another radio has heard the telegram of that instant better.
    void strengthen(const Address& address, Instant heardAt, wmbus::Rssi rssi);
    /// Also for telegrams that had to wait for a change.
    std::function<void(const Hearing&)> onHearing = [](const Hearing&) {};
    const Tally<Outcome>& outcomes() const { return m_outcomes; }
    const Tally<wmbus::Verdict>& verdicts() const { return m_verdicts; }

    /// While a change is on its way to the store, no meter comes or goes: it was checked against this list.
    void holdInstallations() { m_holding = true; }
    void releaseInstallations();

    /// By the start, or by a restore.
    Instant loadedAt() const { return m_loadedAt; }
    void noteLoad(Instant now) { m_loadedAt = now; }

    /// All that the present keys and formats make of one of the meter's kept telegrams.
    wmbus::Decoded decodeAgain(const Meter& meter, const Reading& reading) const;
    /// The keys that are tried on this telegram.
    std::vector<Key> keysFor(ByteView telegram, std::optional<Date> date) const;
    void learn(ByteView format, wmbus::FormatRank rank, Instant now);
    void reopen(Meter& meter, Instant now);
    /// Forgets what the meter has shown of its keys, and reopens it.
    void judgeAfresh(Meter& meter, Instant now);

private:
    Hearing route(wmbus::Reception reception, Moment moment);
    Hearing routeTo(const Address& likely, wmbus::Reception reception, Moment moment);
    Hearing turnAway(const wmbus::Decoded& decoded, Outcome why, Instant now);
    Hearing hold(Arrival arrival);
    Hearing join(const Meter* standIn, Arrival arrival);
    Outcome offer(Meter& meter, Arrival arrival);
    /// `meter` matters only where a maker's format gives a telegram two addresses.
    wmbus::Decoded decode(ByteView telegram, const Address& meter, std::optional<Date> date,
                          bool radioMayHaveDecrypted) const;
    void retryUnopened(Meter& meter);
    void followTrust(Meter& meter, const std::optional<Proof>& before);

    MeterList& m_meters;
    const config::Settings& m_settings;
    Installer& m_installer;
    FormatLearner& m_formats;
    Unsaved& m_unsaved;
    const MeterHooks& m_hooks;
    KeyRing m_keys{m_meters, m_settings};
    Instant m_loadedAt;
    bool m_holding = false;
    std::vector<std::tuple<Address, wmbus::Reception, Moment>> m_held;
    Tally<Outcome> m_outcomes;
    Tally<wmbus::Verdict> m_verdicts;
};

} // namespace bridge::meterdb

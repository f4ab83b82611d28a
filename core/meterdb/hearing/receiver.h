#pragma once

#include "base/tally.h"
#include "meterdb/hearing/format_learner.h"
#include "meterdb/hearing/installer.h"
#include "meterdb/hearing/keeping.h"
#include "meterdb/serving/serving.h"

namespace bridge::meterdb {

/// The appliance's memory. Telegrams come in through `hear`, and changes through `applyPart`; everyone reads from here.
class Receiver {
public:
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

    explicit Receiver(std::size_t capacity) : m_capacity(capacity), m_observations{.capacity = capacity} {}
    Receiver(const Receiver&) = delete;
    Receiver& operator=(const Receiver&) = delete;
    ~Receiver() = default;

    void load(Snapshot snapshot, Instant now);
    /// Takes a few milliseconds' work out of the change, until it is empty.
    void applyPart(Change& change, Instant now);
    Hearing hear(wmbus::Reception reception, Moment moment);
    /// Also for telegrams that had to wait for a change.
    std::function<void(const Hearing&)> onHearing = [](const Hearing&) {};
    MeterHooks hooks;
    void followList(std::function<void(const MeterHandle&)> beforeChange)
    {
        m_meters.beforeChange = std::move(beforeChange);
    }

    const Configuration& configuration() const { return m_configuration; }
    const config::Settings& settings() const { return m_configuration.settings; }
    const Observations& observations() const { return m_observations; }
    /// Live values too.
    config::SettingValue valueOf(config::Setting setting, Instant now) const;
    const MeterList& meters() const { return m_meters; }
    const wmbus::FormatBook& formats() const { return m_formats.book(); }
    const Installer& installer() const { return m_installer; }
    Serving serving(Instant now) const { return {settings(), now, m_ageUnknownUntil}; }
    /// By the start, or by a restore.
    Instant loadedAt() const { return m_loadedAt; }
    std::size_t capacity() const { return m_capacity; }
    const Tally<Outcome>& outcomes() const { return m_outcomes; }
    const Tally<wmbus::Verdict>& verdicts() const { return m_verdicts; }
    Setup wholeSetup() const;
    /// Without its clock.
    Snapshot snapshot() const;
    /// The same in parts, while installations are held. It gives where to go on; nothing at the end.
    std::optional<MeterHandle> addToSnapshot(Snapshot& snapshot, const MeterHandle& from, std::size_t mostMeters) const;
    /// All that the present keys and formats make of one of the meter's kept telegrams.
    wmbus::Decoded decodeAgain(const Meter& meter, const Reading& reading) const;
    /// The keys that are tried on this telegram.
    std::vector<Key> keysFor(ByteView telegram, std::optional<Date> date) const;

    Byte nextAccessNumber(const Address& meter);
    void noteRadioRestart();
    void clearRadioRestarts();
    void noteWiredMeter(PrimaryAddress primary);
    void setAgeUnknownUntil(Deadline until) { m_ageUnknownUntil = until; }
    /// The calendar clock has shown that the appliance was down for longer than it seemed.
    void addDowntime(Duration more, Instant heardUntil);

    Unsaved& unsaved() { return m_unsaved; }
    void followStore(bool isWritable) { m_installer.followStore(isWritable); }
    /// While a change is on its way to the store, no meter comes or goes: it was checked against this list.
    void holdInstallations() { m_holding = true; }
    void releaseInstallations();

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
    void learn(ByteView format, wmbus::FormatRank rank, Instant now);
    void reopen(Meter& meter, Instant now);
    void retryUnopened(Meter& meter);
    void followTrust(Meter& meter, const std::optional<Proof>& before);
    void applyToList(Change& change);
    void applyToReadings(Change& change, Instant now);
    void judgeAfresh(Meter& meter, Instant now);
    Setup setupWithoutMeters() const;
    void adopt(Configuration configuration, Instant now);

    std::size_t m_capacity;
    Configuration m_configuration;
    Observations m_observations;
    MeterList m_meters;
    KeyRing m_keys{m_meters, m_configuration.settings};
    Unsaved m_unsaved{m_meters, m_capacity};
    FormatLearner m_formats{m_unsaved};
    Installer m_installer{m_meters, m_configuration, m_observations, m_unsaved, hooks, m_capacity};
    Instant m_loadedAt;
    Deadline m_ageUnknownUntil;
    bool m_holding = false;
    std::vector<std::tuple<Address, wmbus::Reception, Moment>> m_held;
    Tally<Outcome> m_outcomes;
    Tally<wmbus::Verdict> m_verdicts;
};

} // namespace bridge::meterdb

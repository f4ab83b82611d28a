#pragma once

#include "base/tally.h"
#include "meterdb/delta.h"
#include "meterdb/outcome.h"

namespace bridge::meterdb {

/// The appliance's memory. Telegrams come in through `hear`, and changes through `apply`; everyone reads from here.
class Receiver {
public:
    struct Hearing {
        Outcome outcome;
        Address meter;
    };
    enum class SaveScope { Urgent, Everything };

    explicit Receiver(std::size_t capacity) : m_capacity(capacity), m_observations{.capacity = capacity} {}

    Hearing hear(wmbus::Reception reception, Moment moment);
    void apply(Delta delta, Instant now);

    const Configuration& configuration() const { return m_configuration; }
    const config::Settings& settings() const { return m_configuration.settings; }
    /// Live values too.
    config::SettingValue valueOf(config::Setting setting, Instant now) const;
    const MeterList& meters() const { return m_meters; }
    const wmbus::FormatBook& formats() const { return m_formats; }
    std::size_t capacity() const { return m_capacity; }
    const Tally<Outcome>& outcomes() const { return m_outcomes; }
    const Tally<wmbus::Verdict>& verdicts() const { return m_verdicts; }

    bool isInstalling(Instant now) const;
    bool isNewInThisInstallation(const Meter& meter) const;
    /// The primary addresses that installation must pass over.
    PrimarySet reservedPrimaries(const config::Settings& settings) const;

    /// The time of the oldest telegram that may be served.
    Instant oldestServed(Instant now) const;
    bool isAnswering(const Meter& meter, Instant now) const;
    Byte nextAccessNumber(const Address& meter);
    /// What `key` would make of a kept telegram, were it the meter's own.
    wmbus::Decoded tryKey(const Reading& reading, const Key& key) const;

    void noteRadioRestart();
    void clearRadioRestarts();
    void noteWiredMeter(PrimaryAddress primary);
    /// The calendar clock has shown that the appliance was down for longer than it seemed at `start`.
    void addDowntime(Duration more, Instant start);

    /// While a change is on its way to the store, no meter comes or goes: it was checked against this list.
    void holdInstallations() { m_holding = true; }
    void releaseInstallations();

    bool hasUnsaved(SaveScope scope) const;
    /// Urgent are meters that came or went; everything includes the readings.
    Delta takeUnsaved(SaveScope scope);
    /// After a failed write, nobody knows what the store holds.
    void markAllUnsaved() { m_unsaved.all = true; }
    Delta snapshot() const;

private:
    struct Unsaved {
        bool all = false;
        bool observations = false;
        bool formats = false;
        bool formatsInUse = false;
        /// An address may stand here twice.
        std::vector<Address> setups;
        std::set<ExpectedId> expected;
        bool readings = false;
    };

    Hearing route(wmbus::Reception reception, Moment moment);
    wmbus::Decoded decodeNew(ByteView telegram, const wmbus::Headers& headers, const Meter* known, Moment moment) const;
    std::optional<Outcome> obstacleToInstalling(const wmbus::Decoded& decoded, Instant now) const;
    Meter& install(const Address& address, Instant now);
    void remove(const Address& address);
    void learn(const wmbus::Decoded& decoded, wmbus::FormatRank rank);
    void reopen(Meter& meter);
    void reopenThoseAwaiting(wmbus::FormatSignature signature);
    void noteIfAwaitingFormat(const Meter& meter);
    void applyToMeters(Delta& delta);
    void markReadingUnsaved(Meter& meter);

    std::size_t m_capacity;
    Configuration m_configuration;
    Observations m_observations;
    MeterList m_meters;
    wmbus::FormatBook m_formats;
    /// Meters whose kept telegram is a compact frame of an unknown format.
    std::map<Address, wmbus::FormatSignature> m_awaitingFormat;
    Instant m_installationStart;
    bool m_holding = false;
    std::vector<std::pair<wmbus::Reception, Moment>> m_held;
    Unsaved m_unsaved;
    Tally<Outcome> m_outcomes;
    Tally<wmbus::Verdict> m_verdicts;
};

} // namespace bridge::meterdb

#pragma once

#include "meterdb/hearing/listener.h"
#include "meterdb/hearing/several_radios.h"
#include "meterdb/serving/serving.h"

namespace bridge::meterdb {

/// The appliance's memory. Telegrams come in through `hear`, and changes through `applyPart`; everyone reads from here.
class Receiver {
public:
    explicit Receiver(std::size_t capacity) : m_capacity(capacity), m_observations{.capacity = capacity} {}
    Receiver(const Receiver&) = delete;
    Receiver& operator=(const Receiver&) = delete;
    ~Receiver() = default;

    void load(Snapshot snapshot, Instant now);
    /// Takes a few milliseconds' work out of the change, until it is empty.
    void applyPart(Change& change, Instant now);
    Hearing hear(wmbus::Reception reception, Moment moment) { return m_listener.hear(std::move(reception), moment); }
    Listener& listener() { return m_listener; }
    const Listener& listener() const { return m_listener; }
    MeterHooks hooks;
    Coverage coverage;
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
    std::size_t capacity() const { return m_capacity; }
    Setup wholeSetup() const;
    /// Without its clock.
    Snapshot snapshot() const;
    /// The same in parts, while installations are held. It gives where to go on; nothing at the end.
    std::optional<MeterHandle> addToSnapshot(Snapshot& snapshot, const MeterHandle& from, std::size_t mostMeters) const;

    Byte nextAccessNumber(const Address& meter);
    void noteRadioRestart();
    void clearRadioRestarts();
    void setNetworkRadios(std::vector<NetworkRadioName> radios);
    void noteWiredMeter(PrimaryAddress primary);
    void setAgeUnknownUntil(Deadline until) { m_ageUnknownUntil = until; }
    /// The calendar clock has shown that the appliance was down for longer than it seemed.
    void addDowntime(Duration more, Instant heardUntil);

    /// Gives the readings that were heard from `since` on the date that `momentOf` tells, if `isWrong` about theirs.
    void redate(Instant since, const std::function<bool(const Moment&)>& isWrong,
                const std::function<Moment(Instant)>& momentOf);

    Unsaved& unsaved() { return m_unsaved; }
    void followStore(bool isWritable) { m_installer.followStore(isWritable); }

private:
    void seeOff(Change& change);
    void applyToList(Change& change);
    void applyToReadings(Change& change, Instant now);
    Setup setupWithoutMeters() const;
    void adopt(Configuration configuration, Instant now);

    std::size_t m_capacity;
    Configuration m_configuration;
    Observations m_observations;
    MeterList m_meters;
    Unsaved m_unsaved{m_meters, m_capacity};
    FormatLearner m_formats{m_unsaved};
    Installer m_installer{m_meters, m_configuration, m_observations, m_unsaved, m_capacity};
    Listener m_listener{m_meters, m_configuration.settings, m_installer, m_formats, m_unsaved, hooks};
    Deadline m_ageUnknownUntil;
};

} // namespace bridge::meterdb

#pragma once

#include "meterdb/hearing/unsaved.h"
#include "meterdb/meters/outcome.h"

namespace bridge::meterdb {

bool admits(const config::InstallFilter& filter, const Address& meter);

/// The primary addresses that installation must pass over.
PrimarySet reservedPrimaries(const config::Settings& settings, const Observations& observations);

/// Which of the devices on the air join the list, and at which address.
class Installer {
public:
    struct Joined {
        Meter& meter;
        /// Who had to go for it.
        std::optional<Address> displaced = {};
    };

    Installer(MeterList& meters, const Configuration& configuration, const Observations& observations, Unsaved& unsaved,
              std::size_t capacity);

    std::size_t capacity() const { return m_capacity; }
    bool isRunning(Instant now) const;
    void noteStart(Instant now) { m_start = now; }
    bool isNewInThisInstallation(const Meter& meter) const { return meter.installedAt > m_start; }

    std::optional<Outcome> obstacleTo(const wmbus::Decoded& decoded, Instant now) const;
    Joined install(const wmbus::Decoded& decoded, Instant now);
    /// Gives the entry that `standIn` holds to the device that its key has opened.
    Joined handOver(Address standIn, const Address& owner, Instant now);
    /// The entry is the meter's for good once its key has opened something.
    void confirmEntry(Meter& meter);

    /// After each write of the setup. An address or slot that a restart would give to another meter is not served.
    void followStore(bool isWritable);

private:
    /// What a new meter was given that the store does not have yet.
    struct Provisional {
        bool primary = false;
        bool slot = false;
    };

    std::optional<ExpectedId> entryFor(const wmbus::Decoded& decoded) const;
    Meter& join(const Address& address, const MeterSetup& setup, Provisional provisional, Instant now);
    void withhold(Meter& meter, Provisional provisional) const;
    void remove(Address address);

    MeterList& m_meters;
    const Configuration& m_configuration;
    const Observations& m_observations;
    Unsaved& m_unsaved;
    std::size_t m_capacity;
    Instant m_start;
    bool m_storeIsWritable = true;
    std::map<Address, Provisional> m_provisional;
};

} // namespace bridge::meterdb

#pragma once

#include "meterdb/receiver.h"

namespace bridge::meterdb {

/// The parts of a meter's setup to change. An empty inner value removes that part.
struct MeterEdit {
    std::optional<std::optional<Key>> key;
    std::optional<std::optional<PrimaryAddress>> primary;
    std::optional<std::optional<Address>> adapter;
    std::optional<std::optional<MeterId>> wireId;
    std::optional<bool> locked;
    std::optional<bool> container;
    std::optional<bool> keepsLayouts;
    std::optional<std::string> name;

    MeterSetup appliedTo(MeterSetup setup) const;
};

/// Who asks for a change. Only the wire leaves the configuration tag standing.
enum class Origin { Wire, Local };

/// The operations that wire, menu and command line share. They check their rules and collect a `Delta`;
/// the receiver stays as it is until that has reached the store, so a change applies whole or not at all.
class Draft {
public:
    Draft(const Receiver& receiver, Instant now);

    const Receiver& receiver() const { return m_receiver; }
    const config::Settings& settings() const { return m_configuration.settings; }
    Instant now() const { return m_now; }

    Result<> set(config::Setting setting, const config::SettingValue& value);
    /// Applies those of the config file's settings that are new or were edited. The serial number may be among them.
    Result<> adoptConfigFile(const std::map<config::Setting, config::SettingValue>& entries);

    /// Without a length, until it is stopped.
    Result<> startInstallation(std::optional<Minutes> length);
    void stopInstallation();

    /// Adds the meter, or changes it.
    Result<> putMeter(const Address& address, const MeterEdit& edit);
    Result<> editMeter(const Address& address, const MeterEdit& edit);
    Result<> deleteMeter(const Address& address);
    Result<> lockAllMeters(bool locked);
    void deleteAllMeters();

    Result<> putExpected(const ExpectedId& id, const MeterEdit& edit);
    Result<> deleteExpected(const ExpectedId& id);

    /// The format of a meter that sends only compact frames. It must fit the signature heard.
    Result<> supplyFormat(const Address& address, ByteView format);

    void factoryReset();
    /// Replaces everything by a backup's content. `isRunning`: this unit has applied its own config file already.
    Result<> restore(Delta snapshot, const ClockMark& present, bool isRunning);

    Delta finish(Origin origin) &&;

private:
    void setSerialNumber(MeterId serialNumber);
    std::optional<MeterSetup> setupOf(const Address& address) const;
    std::optional<MeterSetup> setupOf(const ExpectedId& id) const;
    Result<> admit(const std::optional<MeterSetup>& before, const MeterSetup& after);
    void release(const MeterSetup& setup);
    Result<> checkWireId(const Address& address, MeterId wireId) const;

    const Receiver& m_receiver;
    Instant m_now;
    Configuration m_configuration;
    PrimaryUse m_primaryUse;
    std::size_t m_meterCount;
    bool m_keepsTag = false;
    Delta m_delta;
};

} // namespace bridge::meterdb

#pragma once

#include "meterdb/hearing/key_guard.h"
#include "meterdb/hearing/receiver.h"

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
    /// If another meter holds it, the next free one is given.
    std::optional<Slot> slot = {};
    /// With a key: whom the user gave it for, if that was less than a full address.
    std::optional<ExpectedId> keyIsFor = {};

    MeterSetup appliedTo(MeterSetup setup) const;
    bool operator==(const MeterEdit&) const = default;
};

/// Who asks for a change. Only the wire leaves the configuration tag standing.
enum class Origin { Wire, Local };

/// What a change destroys that cannot be had again. Without consent, the committer refuses it.
struct Loss {
    enum class Kind { WorkingKey, Days, Setup };
    Kind kind = Kind::Setup;
    /// It goes on from "this would".
    std::string text;
};

/// The operations that wire, menu and command line share. They check their rules and collect a `Change`;
/// the receiver stays as it is until that has reached the store, so a change applies whole or not at all.
class Draft {
public:
    Draft(const Receiver& receiver, Instant now);

    const Receiver& receiver() const { return m_receiver; }
    const config::Settings& settings() const { return m_configuration.settings; }
    Instant now() const { return m_now; }
    const KeyGuard& keyGuard() const { return m_keyGuard; }

    void consentToLoss(bool consents = true) { m_hasConsent = consents; }
    /// Nothing, with consent.
    std::optional<Loss> lossToConfirm() const;

    Result<> set(config::Setting setting, const config::SettingValue& value);
    /// Applies those of the config file's settings that are new or were edited. The serial number may be among them.
    Result<> adoptConfigFile(const std::map<config::Setting, config::SettingValue>& entries,
                             CalendarTime editedAt = {});
    /// After a restore into a stopped appliance, so that its next start does not undo that.
    void outrankConfigFile(CalendarTime now);

    WebAccess& webAccess() { return m_configuration.web; }
    /// Without a length, until it is stopped.
    Result<> startInstallation(std::optional<Minutes> length);
    void stopInstallation();

    /// As it will be; nothing for a meter that is not in the list.
    std::optional<MeterSetup> setupOf(const MeterHandle& meter) const;
    /// The meter itself, or what a new full address would take the place of: an expected entry, or a device that only
    /// stands in for the entry which `edit` repeats.
    MeterHandle listedAs(const MeterHandle& meter, const MeterEdit& edit = {}) const;
    /// Adds the meter, or changes it.
    Result<> putMeter(const MeterHandle& meter, const MeterEdit& edit);
    Result<> editMeter(const Address& address, const MeterEdit& edit);
    Result<> deleteMeter(const MeterHandle& meter);
    /// `successor` takes the name, primary address, slot and wired options of `old`, which is deleted.
    Result<> replaceMeter(const MeterHandle& old, const MeterHandle& successor, MeterEdit edit);
    Result<> lockAllMeters(bool locked);
    void deleteAllMeters();
    /// New meters get slots above this one, unless they ask for one.
    void reserveSlotsUpTo(Slot slot) { m_givenSlots.reserveUpTo(slot); }

    /// The format of a meter that sends only compact frames. It must fit the signature heard.
    Result<> supplyFormat(const Address& address, ByteView format);

    void factoryReset();
    /// Replaces everything by a backup's content.
    Result<> restore(Snapshot snapshot, const ClockMark& present);
    /// Fills in, from what is left of a damaged file, what the appliance lacks. It deletes no meter and replaces no
    /// key.
    Result<> salvage(Setup setup);

    /// What the user should know of what the draft does, such as primary addresses that it makes slaves share.
    std::vector<std::string> warnings() const;
    Change finish(Origin origin) &&;

private:
    void setSerialNumber(MeterId serialNumber);
    void lose(Loss::Kind kind, std::string text);
    void noteLockOut(const Meter* meter, std::string_view key, bool hasNext);
    void takeOver(Configuration configuration);
    void giveSlotsTo(Setup& setup);
    void salvageSettings(const config::Settings& salvaged, bool takesIdentity);
    Result<> salvageSlot(const MeterHandle& meter, MeterSetup& stored);
    Result<> salvageMeter(const MeterHandle& meter, MeterSetup stored,
                          const std::multimap<PrimaryAddress, MeterHandle>& holders);
    bool wasExchanged(const MeterHandle& meter, const MeterSetup& stored);
    Result<> claimForSalvaged(const Address& address, const Setup& salvaged);
    /// The one place where a meter enters the draft, changes or leaves it.
    Result<> place(const MeterHandle& meter, std::optional<MeterSetup> after);
    Result<> checkLimits(const MeterHandle& meter, const std::optional<MeterSetup>& before,
                         const MeterSetup& after) const;
    std::optional<MeterHandle> rivalOnWire(const MeterHandle& meter, const MeterSetup& setup) const;
    void clearTrustInKeyOf(const Address& address);
    std::optional<PrimaryAddress> lowestFreePrimary() const;
    std::optional<MeterHandle> holderOf(Slot slot) const;
    std::multimap<PrimaryAddress, MeterHandle> holdersOf(const PrimarySet& primaries) const;

    const Receiver& m_receiver;
    Instant m_now;
    Configuration m_configuration;
    KeyGuard m_keyGuard;
    PrimaryUse m_primaryUse;
    PrimarySet m_givenPrimaries;
    std::multimap<MeterId, MeterHandle> m_givenWireIds;
    SlotIndex m_givenSlots;
    std::size_t m_meterCount;
    bool m_keepsTag = false;
    bool m_hasConsent = false;
    std::vector<Loss> m_losses;
    std::vector<std::string> m_notes;
    Change m_change;
};

} // namespace bridge::meterdb

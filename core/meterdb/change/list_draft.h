#pragma once

#include "meterdb/hearing/receiver.h"

namespace bridge::meterdb {

/// The meter list as it will be once `change` is applied: who is in it, and who holds which id, address and slot.
class ListDraft {
public:
    ListDraft(const Receiver& receiver, const config::Settings& settings, Change& change);

    std::size_t size() const { return m_meterCount; }
    /// Nothing for a meter that is not in the list.
    std::optional<MeterSetup> setupOf(const MeterHandle& meter) const;
    /// The meter itself, or what a new, more exact name for it would take the place of: an expected entry, or a device
    /// that only stands in for the entry which `edit` repeats.
    MeterHandle listedAs(const MeterHandle& meter, const MeterEdit& edit = {}) const;
    /// The device that holds, for the time being, an entry which could be this meter's.
    const Meter* standInFor(const MeterHandle& meter) const;
    /// The device that has taken over the entry which another, by an older file, only stood in for.
    std::optional<Address> ownerOfEntry(const Address& formerStandIn, const MeterSetup& itsSetup) const;

    /// The one place where a meter enters the draft, changes or leaves it.
    Result<> place(const MeterHandle& meter, std::optional<MeterSetup> after);
    void clear();
    void clearTrustInKeyOf(const Address& address);

    std::optional<MeterHandle> holderOf(Slot slot) const;
    Slot highestSlot() const { return m_givenSlots.highest(); }
    /// New meters get slots above this one, unless they ask for one.
    void reserveSlotsUpTo(Slot slot) { m_givenSlots.reserveUpTo(slot); }

    const PrimaryUse& primaryUse() const { return m_primaryUse; }
    std::optional<PrimaryAddress> lowestFreePrimary() const;
    std::multimap<PrimaryAddress, MeterHandle> holdersOf(const PrimarySet& primaries) const;
    void notePrimaryGiven(PrimaryAddress primary);
    /// In words, those of the given ones that several slaves have.
    std::vector<std::string> sharedPrimaries() const;

    /// After it has got its first key, or has one and got a name.
    void noteKeyed(const MeterHandle& meter);
    /// In words, those with no name or the same, while another of that id has a name and nothing to prove it.
    std::vector<std::string> keysApartFromNames() const;

private:
    Result<> checkLimits(const MeterHandle& meter, const std::optional<MeterSetup>& before,
                         const MeterSetup& after) const;
    std::optional<MeterHandle> rivalOnWire(const MeterHandle& meter, const MeterSetup& setup) const;
    std::optional<MeterHandle> unprovenNamesakeOf(const MeterHandle& meter) const;

    const Receiver& m_receiver;
    const config::Settings& m_settings;
    Change& m_change;
    PrimaryUse m_primaryUse;
    PrimarySet m_givenPrimaries;
    std::multimap<MeterId, MeterHandle> m_givenWireIds;
    std::vector<MeterHandle> m_keyed;
    SlotIndex m_givenSlots;
    std::size_t m_meterCount;
};

} // namespace bridge::meterdb

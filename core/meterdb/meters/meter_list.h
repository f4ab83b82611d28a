#pragma once

#include "meterdb/meters/meter.h"
#include "meterdb/meters/pattern_index.h"

#include <bitset>
#include <map>
#include <set>
#include <tsl/robin_map.h>

namespace bridge::meterdb {

using PrimarySet = std::bitset<PrimaryAddress::Highest + 1>;

/// How many meters, installed or expected, hold each primary address.
class PrimaryUse {
public:
    void add(const MeterSetup& setup, int times = 1);
    void remove(const MeterSetup& setup) { add(setup, -1); }
    int holdersOf(PrimaryAddress primary) const { return m_holders.at(primary.value); }
    std::optional<PrimaryAddress> lowestFree(const PrimarySet& reserved) const;

private:
    std::array<int, PrimaryAddress::Highest + 1> m_holders{};
    PrimarySet m_held;
};

/// Who holds which slot.
class SlotIndex {
public:
    SlotIndex() { m_holders.max_load_factor(0.9F); } // slots are given in turn, and so never collide

    void add(Slot slot, const MeterHandle& holder);
    /// A slot that has passed to another meter stays that one's.
    void remove(Slot slot, const MeterHandle& holder);
    std::optional<MeterHandle> holderOf(Slot slot) const;

    /// Of all that were ever given.
    Slot highest() const { return m_highest; }
    void reserveUpTo(Slot slot) { m_highest = std::max(m_highest, slot); }

private:
    tsl::robin_map<std::uint32_t, MeterHandle> m_holders;
    Slot m_highest;
};

/// The installed and the expected meters, with an index for each way of finding one.
class MeterList {
public:
    using Visitor = std::function<bool(const Meter&)>;

    MeterList() = default;
    MeterList(const MeterList&) = delete;
    MeterList& operator=(const MeterList&) = delete;
    ~MeterList() = default;

    /// Just before a meter's setup changes, or it leaves the list.
    std::function<void(const MeterHandle&)> beforeChange = [](const MeterHandle&) {};

    /// Adds the meter, or changes its setup.
    Meter& put(const Address& address, const MeterSetup& setup);
    void erase(const Address& address);
    void clear();
    /// To be called after its `heard` has changed. `justHeard` also moves it to the end of the FIFO.
    void reindex(const Meter& meter, bool justHeard);

    /// Starts loading what `reindex`, `erase` or a new reading will touch. In a long list, none of it is in the cache.
    void prefetch(const Meter& meter) const;

    Meter* find(const Address& address);
    const Meter* find(const Address& address) const;
    bool contains(const MeterHandle& meter) const;
    std::size_t size() const { return m_entries.size(); }
    std::size_t sizeWithExpected() const { return size() + m_expected.size(); }

    /// In order of address, until `visit` returns false.
    void forEach(const Visitor& visit, const Address& from = {}) const;
    /// In order: the installed meters, then the expected ones.
    std::vector<MeterHandle> handles() const;
    /// By the id of each meter that was in their place before.
    std::multimap<MeterId, MeterHandle> successors() const;
    struct Page {
        std::vector<MeterHandle> meters;
        std::optional<MeterHandle> next;
    };
    /// The installed meters from `from` on, then the expected ones.
    Page page(const MeterHandle& from, std::size_t most) const;
    /// `change` must not touch the setup.
    void changeEach(const std::function<void(Meter&)>& change);
    std::vector<const Meter*> withId(MeterId id) const;
    /// Also those whose address is withheld.
    std::vector<const Meter*> atPrimary(PrimaryAddress primary) const;
    std::vector<const Meter*> behindAdapter(const Address& adapter) const;
    /// Those, installed or expected, that were given this wire id.
    std::vector<MeterHandle> withWireId(MeterId id) const;
    /// Another device that holds, for the time being, an entry that could be this one's, if it has none of its own.
    const Meter* standInFor(const Address& address) const { return holderFor(address, false); }
    /// The same for a device that is heard. By its key, it may also win an entry from a wrong medium or manufacturer.
    const Meter* rivalOf(const Address& address) const { return holderFor(address, find(address) == nullptr); }
    /// By wire address. With `heardSince`, only meters that keep a telegram from then on.
    void forEachOnWire(const AddressPattern& pattern, std::optional<Instant> heardSince, const Visitor& visit) const;
    const Meter* nextInFifo() const;

    const std::map<ExpectedId, MeterSetup>& expected() const { return m_expected; }
    void putExpected(const ExpectedId& id, const std::optional<MeterSetup>& setup);
    /// An entry that names the manufacturer wins over one that does not.
    std::optional<ExpectedId> expectation(const Address& address) const;

    const PrimaryUse& primaryUse() const { return m_primaryUse; }
    const SlotIndex& slots() const { return m_bySlot; }
    void reserveSlotsUpTo(Slot slot) { m_bySlot.reserveUpTo(slot); }

private:
    const Meter* holderFor(const Address& address, bool mayProveIt) const;

    using Turns = std::map<std::uint64_t, const Meter*>;
    struct Entry : Meter {
        PatternIndex::Place place = 0;
        std::uint64_t turn = 0;
        /// Only if the FIFO may replace it.
        Turns::iterator inFifo;
    };
    /// Beside the pattern index, so that a search passes over silent meters without touching them.
    struct PlaceInfo {
        const Meter* meter = nullptr;
        Instant newestReading = Instant::min();
    };

    /// Salted, so that no one on the air can choose addresses that collide.
    struct Hash {
        std::size_t operator()(const Address& address) const;
    };

    MeterList(MeterList&&) = default;
    MeterList& operator=(MeterList&&) = default;

    void index(Entry& entry);
    void unindex(const Entry& entry);

    std::map<Address, Entry> m_entries;
    /// Every telegram looks its meter up, and walking a large tree misses the cache at each step.
    tsl::robin_map<Address, std::map<Address, Entry>::iterator, Hash> m_byAddress;
    std::map<ExpectedId, MeterSetup> m_expected;
    PatternIndex m_byWireAddress;
    std::vector<PlaceInfo> m_places;
    std::set<std::pair<PrimaryAddress, Address>> m_byPrimary;
    std::set<std::pair<Address, Address>> m_byAdapter;
    std::set<std::pair<MeterId, MeterHandle>> m_byWireId;
    std::set<Address> m_standIns;
    Turns m_fifo;
    std::uint64_t m_turns = 0;
    PrimaryUse m_primaryUse;
    SlotIndex m_bySlot;
};

} // namespace bridge::meterdb

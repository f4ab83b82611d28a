#include "meterdb/meters/meter_list.h"

#include <algorithm>
#include <random>

namespace bridge::meterdb {

void PrimaryUse::add(const MeterSetup& setup, int times)
{
    if (setup.primary)
        m_held[setup.primary->value] = (m_holders.at(setup.primary->value) += times) > 0;
}

std::optional<PrimaryAddress> PrimaryUse::lowestFree(const PrimarySet& reserved) const
{
    const PrimarySet taken = (m_held | reserved).set(0);
    if (taken.all())
        return std::nullopt;
    PrimaryAddress free;
    while (taken[free.value])
        ++free.value;
    return free;
}

void SlotIndex::add(Slot slot, const MeterHandle& holder)
{
    reserveUpTo(slot);
    if (slot.isGiven())
        m_holders.insert_or_assign(slot.number, holder);
}

void SlotIndex::remove(Slot slot, const MeterHandle& holder)
{
    if (holderOf(slot) == holder)
        m_holders.erase(slot.number);
}

std::optional<MeterHandle> SlotIndex::holderOf(Slot slot) const
{
    const auto found = m_holders.find(slot.number);
    return found != m_holders.end() ? std::optional(found->second) : std::nullopt;
}

std::size_t MeterList::Hash::operator()(const Address& address) const
{
    constexpr std::uint64_t GoldenRatio = 0x9E3779B97F4A7C15;
    static const std::uint64_t Salt = std::random_device()() * GoldenRatio;
    const std::uint64_t mixed = (address.packed() ^ Salt) * GoldenRatio;
    return (mixed ^ mixed >> 32) * GoldenRatio >> 32;
}

Meter& MeterList::put(const Address& address, const MeterSetup& setup)
{
    const auto [position, isNew] = m_entries.try_emplace(address);
    Entry& entry = position->second;
    if (isNew) {
        m_byAddress.emplace(address, position);
        entry.address = address;
        entry.turn = ++m_turns;
    } else {
        beforeChange(address);
        unindex(entry);
    }
    entry.setup = setup;
    index(entry);
    return entry;
}

void MeterList::erase(const Address& address)
{
    if (const auto found = m_byAddress.find(address); found != m_byAddress.end()) {
        beforeChange(address);
        unindex(found->second->second);
        m_entries.erase(found->second);
        m_byAddress.erase(found);
    }
}

void MeterList::clear()
{
    std::ranges::for_each(handles(), beforeChange);
    MeterList empty;
    empty.beforeChange = beforeChange;
    *this = std::move(empty);
}

void MeterList::index(Entry& entry)
{
    entry.place = m_byWireAddress.insert(entry.wireAddress());
    m_places.resize(std::max(m_places.size(), entry.place + 1));
    m_places[entry.place].meter = &entry;
    reindex(entry, false);
    m_primaryUse.add(entry.setup);
    m_bySlot.add(entry.setup.slot, entry.address);
    if (entry.setup.primary)
        m_byPrimary.emplace(*entry.setup.primary, entry.address);
    if (entry.setup.adapter)
        m_byAdapter.emplace(*entry.setup.adapter, entry.address);
    if (entry.setup.wireId)
        m_byWireId.emplace(*entry.setup.wireId, entry.address);
    if (entry.setup.standsInFor)
        m_standIns.insert(entry.address);
    if (entry.setup.mayBeReplacedByFifo())
        entry.inFifo = m_fifo.emplace_hint(m_fifo.end(), entry.turn, &entry);
}

void MeterList::unindex(const Entry& entry)
{
    m_byWireAddress.erase(entry.place, entry.wireAddress());
    m_primaryUse.remove(entry.setup);
    m_bySlot.remove(entry.setup.slot, entry.address);
    if (entry.setup.primary)
        m_byPrimary.erase({*entry.setup.primary, entry.address});
    if (entry.setup.adapter)
        m_byAdapter.erase({*entry.setup.adapter, entry.address});
    if (entry.setup.wireId)
        m_byWireId.erase({*entry.setup.wireId, entry.address});
    if (entry.setup.standsInFor)
        m_standIns.erase(entry.address);
    if (entry.setup.mayBeReplacedByFifo())
        m_fifo.erase(entry.inFifo);
}

void MeterList::reindex(const Meter& meter, bool justHeard)
{
    Entry& entry = m_byAddress.at(meter.address)->second;
    const Reading* newest = entry.heard.newest();
    m_places[entry.place].newestReading = newest != nullptr ? newest->heard.at : Instant::min();
    if (!justHeard)
        return;
    entry.turn = ++m_turns;
    if (entry.setup.mayBeReplacedByFifo()) {
        auto node = m_fifo.extract(entry.inFifo);
        node.key() = entry.turn;
        entry.inFifo = m_fifo.insert(m_fifo.end(), std::move(node));
    }
}

void MeterList::prefetch(const Meter& meter) const
{
    const auto& entry = static_cast<const Entry&>(meter);
    __builtin_prefetch(&m_places[entry.place]);
    if (entry.setup.mayBeReplacedByFifo())
        __builtin_prefetch(&*entry.inFifo);
    for (const Reading& reading : entry.heard.readings)
        for (const Bytes* bytes : {&reading.reception.telegram, &reading.records, &reading.format})
            __builtin_prefetch(bytes->data());
}

Meter* MeterList::find(const Address& address)
{
    const auto found = m_byAddress.find(address);
    return found != m_byAddress.end() ? &found->second->second : nullptr;
}

const Meter* MeterList::find(const Address& address) const
{
    const auto found = m_byAddress.find(address);
    return found != m_byAddress.end() ? &found->second->second : nullptr;
}

bool MeterList::contains(const MeterHandle& meter) const
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? find(*address) != nullptr : m_expected.contains(std::get<ExpectedId>(meter));
}

void MeterList::forEach(const Visitor& visit, const Address& from) const
{
    auto position = m_entries.lower_bound(from);
    while (position != m_entries.end() && visit(position->second))
        ++position;
}

std::vector<MeterHandle> MeterList::handles() const
{
    return page(Address(), sizeWithExpected()).meters;
}

MeterList::Page MeterList::page(const MeterHandle& from, std::size_t most) const
{
    Page page;
    const auto add = [&](const MeterHandle& meter) {
        if (page.meters.size() < most)
            page.meters.push_back(meter);
        else
            page.next = meter;
    };
    if (const auto* address = std::get_if<Address>(&from))
        for (auto entry = m_entries.lower_bound(*address); entry != m_entries.end() && !page.next; ++entry)
            add(entry->first);
    const auto* id = std::get_if<ExpectedId>(&from);
    for (auto entry = m_expected.lower_bound(id != nullptr ? *id : ExpectedId());
         entry != m_expected.end() && !page.next; ++entry)
        add(entry->first);
    return page;
}

void MeterList::changeEach(const std::function<void(Meter&)>& change)
{
    for (auto& [address, entry] : m_entries)
        change(entry);
}

std::vector<const Meter*> MeterList::withId(MeterId id) const
{
    std::vector<const Meter*> found;
    for (auto position = m_entries.lower_bound({id}); position != m_entries.end() && position->first.id == id;
         ++position)
        found.push_back(&position->second);
    return found;
}

std::vector<const Meter*> MeterList::atPrimary(PrimaryAddress primary) const
{
    std::vector<const Meter*> found;
    for (auto position = m_byPrimary.lower_bound({primary, {}});
         position != m_byPrimary.end() && position->first == primary; ++position)
        found.push_back(find(position->second));
    return found;
}

std::vector<const Meter*> MeterList::behindAdapter(const Address& adapter) const
{
    std::vector<const Meter*> found;
    for (auto position = m_byAdapter.lower_bound({adapter, {}});
         position != m_byAdapter.end() && position->first == adapter; ++position)
        found.push_back(find(position->second));
    return found;
}

std::vector<MeterHandle> MeterList::withWireId(MeterId id) const
{
    std::vector<MeterHandle> found;
    for (auto position = m_byWireId.lower_bound({id, {}}); position != m_byWireId.end() && position->first == id;
         ++position)
        found.push_back(position->second);
    return found;
}

std::multimap<MeterId, MeterHandle> MeterList::successors() const
{
    std::multimap<MeterId, MeterHandle> found;
    const auto add = [&](const MeterHandle& meter, const MeterSetup& setup) {
        if (setup.predecessor)
            found.emplace(*setup.predecessor, meter);
        for (const MeterId earlier : setup.earlierMeters)
            found.emplace(earlier, meter);
    };
    for (const auto& [address, meter] : m_entries)
        add(address, meter.setup);
    for (const auto& [id, entry] : m_expected)
        add(id, entry);
    return found;
}

const Meter* MeterList::holderFor(const Address& address, bool mayProveIt) const
{
    for (auto position = m_standIns.lower_bound({address.id});
         position != m_standIns.end() && position->id == address.id; ++position) {
        const Meter* holder = find(*position);
        const Meter* known = find(address);
        // Two full addresses that were both given the key may be two meters.
        const bool hasOwnKey = known != nullptr && known->setup.key &&
                               (known->setup.key != holder->setup.key || holder->setup.hasVersionInDoubt());
        const bool hasOwnEntry =
            known != nullptr ? !known->setup.name.empty() || hasOwnKey : expectation(address).has_value();
        const bool isAnotherMeter = holder->wasNamedAsOtherThan(address) && !(mayProveIt && holder->setup.key);
        if (holder != known && !hasOwnEntry && !isAnotherMeter && holder->setup.standsInFor->admits(address))
            return holder;
    }
    return nullptr;
}

void MeterList::forEachOnWire(const AddressPattern& pattern, std::optional<Instant> heardSince,
                              const Visitor& visit) const
{
    m_byWireAddress.forEachMatch(pattern, [&](PatternIndex::Place place) {
        return (heardSince && m_places[place].newestReading < *heardSince) || visit(*m_places[place].meter);
    });
}

const Meter* MeterList::nextInFifo() const
{
    return m_fifo.empty() ? nullptr : m_fifo.begin()->second;
}

void MeterList::putExpected(const ExpectedId& id, const std::optional<MeterSetup>& setup)
{
    if (m_expected.contains(id))
        beforeChange(id);
    if (const auto old = m_expected.extract(id)) {
        m_primaryUse.remove(old.mapped());
        m_bySlot.remove(old.mapped().slot, id);
        m_byWireId.erase({old.mapped().wireId.value_or(MeterId()), id});
    }
    if (!setup)
        return;
    m_primaryUse.add(m_expected[id] = *setup);
    m_bySlot.add(setup->slot, id);
    if (setup->wireId)
        m_byWireId.emplace(*setup->wireId, id);
}

std::optional<ExpectedId> MeterList::expectation(const Address& address) const
{
    std::optional<ExpectedId> best;
    for (auto position = m_expected.lower_bound({address.id});
         position != m_expected.end() && position->first.id == address.id; ++position)
        if (position->first.admits(address))
            best = position->first;
    return best;
}

} // namespace bridge::meterdb

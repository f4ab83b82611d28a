// Who holds which id, primary address and slot, once the draft is applied.
#include "base/text.h"
#include "meterdb/change/draft.h"

namespace bridge::meterdb {
namespace {

/// Both kinds of handle sort by id first.
template <typename Handle, typename Value>
void addThoseWithId(std::vector<MeterHandle>& to, const std::map<Handle, Value>& meters, MeterId id)
{
    for (auto next = meters.lower_bound({id}); next != meters.end() && next->first.id == id; ++next)
        to.emplace_back(next->first);
}

} // namespace

/// Two meters may have the same id of their own, as on any bus; a wire id is one meter's alone.
std::optional<MeterHandle> Draft::rivalOnWire(const MeterHandle& meter, const MeterSetup& setup) const
{
    const MeterList& meters = m_receiver.meters();
    const MeterId id = setup.wireId.value_or(idOf(meter));
    std::vector<MeterHandle> candidates = meters.withWireId(id);
    for (auto [given, end] = m_givenWireIds.equal_range(id); given != end; ++given)
        candidates.push_back(given->second);
    if (setup.wireId) {
        for (const Meter* installed : meters.withId(id))
            candidates.emplace_back(installed->address);
        addThoseWithId(candidates, meters.expected(), id);
        addThoseWithId(candidates, m_change.meters, id);
        addThoseWithId(candidates, m_change.expected, id);
    }
    for (const MeterHandle& other : candidates) {
        const auto its = other != meter ? setupOf(other) : std::nullopt;
        if (its && its->wireId.value_or(idOf(other)) == id && (its->wireId || setup.wireId))
            return other;
    }
    return std::nullopt;
}

std::optional<PrimaryAddress> Draft::lowestFreePrimary() const
{
    return m_primaryUse.lowestFree(reservedPrimaries(settings(), m_receiver.observations()));
}

std::optional<MeterHandle> Draft::holderOf(Slot slot) const
{
    for (const SlotIndex* index : {&m_givenSlots, &m_receiver.meters().slots()})
        if (const auto holder = index->holderOf(slot); holder && setupOf(*holder).value_or(MeterSetup()).slot == slot)
            return holder;
    return std::nullopt;
}

std::multimap<PrimaryAddress, MeterHandle> Draft::holdersOf(const PrimarySet& primaries) const
{
    std::set<MeterHandle> candidates;
    for (PrimaryAddress primary; primary.value <= PrimaryAddress::Highest; ++primary.value)
        if (primaries[primary.value])
            for (const Meter* installed : m_receiver.meters().atPrimary(primary))
                candidates.emplace(installed->address);
    for (const auto& [id, setup] : m_receiver.meters().expected())
        if (setup.primary)
            candidates.emplace(id);
    for (const auto& [address, setup] : m_change.meters)
        if (setup && setup->primary)
            candidates.emplace(address);
    for (const auto& [id, setup] : m_change.expected)
        if (setup && setup->primary)
            candidates.emplace(id);

    std::multimap<PrimaryAddress, MeterHandle> holders;
    for (const MeterHandle& meter : candidates)
        if (const auto setup = setupOf(meter); setup && setup->primary && primaries[setup->primary->value])
            holders.emplace(*setup->primary, meter);
    return holders;
}

std::vector<std::string> Draft::warnings() const
{
    constexpr std::size_t MostNamed = 6;
    std::vector<std::string> warnings = m_notes;
    for (const Loss& loss : m_losses)
        if (loss.kind != Loss::Kind::Setup)
            warnings.push_back("this does " + loss.text);
    if (m_givenPrimaries.none())
        return warnings;
    const auto holders = holdersOf(m_givenPrimaries);
    for (auto next = holders.begin(); next != holders.end();) {
        const PrimaryAddress primary = next->first;
        std::vector<std::string> names;
        if (settings().number(config::Setting::PrimaryAddress) == primary.value)
            names.emplace_back("the receiver");
        if (m_receiver.observations().wiredPrimaries[primary.value])
            names.emplace_back("a wired meter");
        for (; next != holders.end() && next->first == primary; ++next)
            names.push_back(textOf(next->second));
        if (const std::size_t count = names.size(); count > MostNamed + 1) {
            names.resize(MostNamed);
            names.push_back(fmt::format("{} more", count - MostNamed));
        }
        if (names.size() > 1)
            warnings.push_back(fmt::format("{} share the primary address {}, so a master gets a collision there",
                                           joined(names, " and "), primary.value));
    }
    return warnings;
}

} // namespace bridge::meterdb

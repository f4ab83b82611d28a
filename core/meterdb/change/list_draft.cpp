#include "meterdb/change/list_draft.h"

#include "base/text.h"
#include "meterdb/meters/meter_fields.h"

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

ListDraft::ListDraft(const Receiver& receiver, const config::Settings& settings, Change& change)
    : m_receiver(receiver), m_settings(settings), m_change(change), m_primaryUse(receiver.meters().primaryUse()),
      m_meterCount(receiver.meters().sizeWithExpected())
{
    reserveSlotsUpTo(receiver.meters().slots().highest());
}

std::optional<MeterSetup> ListDraft::setupOf(const MeterHandle& meter) const
{
    const MeterList& meters = m_receiver.meters();
    if (const auto* address = std::get_if<Address>(&meter)) {
        if (const auto drafted = m_change.meters.find(*address); drafted != m_change.meters.end())
            return drafted->second;
        const Meter* installed = m_change.deletesAllMeters ? nullptr : meters.find(*address);
        return installed != nullptr ? std::optional(installed->setup) : std::nullopt;
    }
    const auto& id = std::get<ExpectedId>(meter);
    if (const auto drafted = m_change.expected.find(id); drafted != m_change.expected.end())
        return drafted->second;
    const bool isListed = !m_change.deletesAllMeters && meters.expected().contains(id);
    return isListed ? std::optional(meters.expected().at(id)) : std::nullopt;
}

const Meter* ListDraft::standInFor(const MeterHandle& meter) const
{
    const auto* address = std::get_if<Address>(&meter);
    const std::optional<Manufacturer> maker = manufacturerOf(meter);
    return maker ? m_receiver.meters().standInFor(address != nullptr ? *address : Address{idOf(meter), *maker})
                 : nullptr;
}

MeterHandle ListDraft::listedAs(const MeterHandle& meter, const MeterEdit& edit) const
{
    const auto* address = std::get_if<Address>(&meter);
    if (setupOf(meter))
        return meter;
    if (const auto entry = address != nullptr ? m_receiver.meters().expectation(*address) : std::nullopt;
        entry && setupOf(*entry))
        return edit.contradicts(*setupOf(*entry)) ? meter : *entry;
    const Meter* standIn = standInFor(meter);
    const auto held = standIn != nullptr ? setupOf(standIn->address) : std::nullopt;
    if (!held || !held->standsInFor || (!edit.key && edit.name.value_or("").empty()))
        return meter;
    const MeterSetup given = edit.appliedTo(*held);
    return given.key == held->key && given.name == held->name ? standIn->address : meter;
}

std::optional<Address> ListDraft::ownerOfEntry(const Address& formerStandIn, const MeterSetup& itsSetup) const
{
    for (const Meter* other : m_receiver.meters().withId(formerStandIn.id))
        if (const auto its = other->address != formerStandIn ? setupOf(other->address) : std::nullopt;
            its && its->isConfirmed &&
            (itsSetup.key ? its->key == itsSetup.key : !its->name.empty() && its->name == itsSetup.name))
            return other->address;
    return std::nullopt;
}

Result<> ListDraft::checkLimits(const MeterHandle& meter, const std::optional<MeterSetup>& before,
                                const MeterSetup& after) const
{
    if (!before && m_meterCount >= m_receiver.capacity())
        return failure("the meter list is full: it has room for {}", m_receiver.capacity());
    if (after.primary && after.primary->value > PrimaryAddress::Highest)
        return failure("{} is not a primary address: allowed are 0 to 250", after.primary->value);
    if (after.wireId && !after.wireId->isDecimal())
        return failure("the wire id {} must have decimal digits only", after.wireId->text());
    if (decodeUtf8(after.name).size() > MeterSetup::LongestName)
        return failure("a name has at most {} characters", MeterSetup::LongestName);
    if (const auto patterns = parsePatterns(after.acknowledged); !patterns)
        return failure(patterns);
    if (after.wireId == m_settings.digits(config::Setting::SecondaryAddress) &&
        (!before || before->wireId != after.wireId))
        return failure("{} is the receiver's own id on the wire", after.wireId->text());
    const bool isNewOnWire = !before || before->wireId != after.wireId;
    if (const auto rival = isNewOnWire ? rivalOnWire(meter, after) : std::nullopt)
        return failure("meter {} has the id {} on the wire already", textOf(*rival),
                       after.wireId.value_or(idOf(meter)).text());
    return {};
}

Result<> ListDraft::place(const MeterHandle& meter, std::optional<MeterSetup> after)
{
    const std::optional<MeterSetup> before = setupOf(meter);
    if (auto allowed = after ? checkLimits(meter, before, *after) : Result<>(); !allowed)
        return allowed;
    if (before) {
        m_primaryUse.remove(*before);
        --m_meterCount;
    }
    if (after) {
        m_primaryUse.add(*after);
        ++m_meterCount;
        if (after->wireId)
            m_givenWireIds.emplace(*after->wireId, meter);
        if (!after->slot.isGiven() || holderOf(after->slot).value_or(meter) != meter)
            after->slot = m_givenSlots.highest().next();
        if (!before || before->slot != after->slot)
            m_givenSlots.add(after->slot, meter);
    }
    if (after == before)
        return {};
    if (const auto* address = std::get_if<Address>(&meter))
        m_change.meters[*address] = after;
    else
        m_change.expected[std::get<ExpectedId>(meter)] = after;
    return {};
}

void ListDraft::clear()
{
    m_change.deletesAllMeters = true;
    m_change.meters.clear();
    m_change.expected.clear();
    m_primaryUse = {};
    m_meterCount = 0;
}

void ListDraft::clearTrustInKeyOf(const Address& address)
{
    m_change.trustCleared.insert(address);
    for (const Meter* behind : m_receiver.meters().behindAdapter(address))
        if (reliesOn(behind->heard.trust, KeyRole::Adapter))
            m_change.trustCleared.insert(behind->address);
}

/// Two meters may have the same id of their own, as on any bus; a wire id is one meter's alone.
std::optional<MeterHandle> ListDraft::rivalOnWire(const MeterHandle& meter, const MeterSetup& setup) const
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

std::optional<PrimaryAddress> ListDraft::lowestFreePrimary() const
{
    return m_primaryUse.lowestFree(reservedPrimaries(m_settings, m_receiver.observations()));
}

std::optional<MeterHandle> ListDraft::holderOf(Slot slot) const
{
    for (const SlotIndex* index : {&m_givenSlots, &m_receiver.meters().slots()})
        if (const auto holder = index->holderOf(slot); holder && setupOf(*holder).value_or(MeterSetup()).slot == slot)
            return holder;
    return std::nullopt;
}

std::multimap<PrimaryAddress, MeterHandle> ListDraft::holdersOf(const PrimarySet& primaries) const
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

void ListDraft::notePrimaryGiven(PrimaryAddress primary)
{
    if (primary.value <= PrimaryAddress::Highest)
        m_givenPrimaries.set(primary.value);
}

std::vector<std::string> ListDraft::sharedPrimaries() const
{
    constexpr std::size_t MostNamed = 6;
    std::vector<std::string> warnings;
    if (m_givenPrimaries.none())
        return warnings;
    const auto holders = holdersOf(m_givenPrimaries);
    for (auto next = holders.begin(); next != holders.end();) {
        const PrimaryAddress primary = next->first;
        std::vector<std::string> names;
        if (m_settings.number(config::Setting::PrimaryAddress) == primary.value)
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

/// Another device or entry of that id, with a name that may be this meter's.
std::optional<MeterHandle> ListDraft::unprovenNamesakeOf(const MeterHandle& meter) const
{
    const std::optional<MeterSetup> own = setupOf(meter);
    if (!own)
        return std::nullopt;
    std::vector<MeterHandle> others;
    for (const Meter* installed : m_receiver.meters().withId(idOf(meter)))
        if (!installed->heard.trust.proof)
            others.emplace_back(installed->address);
    addThoseWithId(others, m_receiver.meters().expected(), idOf(meter));
    for (const MeterHandle& other : others) {
        const MeterSetup its = setupOf(other).value_or(MeterSetup());
        const auto maker = std::holds_alternative<ExpectedId>(other) ? manufacturerOf(other) : std::nullopt;
        if (!its.name.empty() && !its.key && !its.isConfirmed && (own->name.empty() || own->name == its.name) &&
            (!maker || maker->sameMaker(manufacturerOf(meter).value_or(*maker))))
            return other;
    }
    return std::nullopt;
}

void ListDraft::noteKeyed(const MeterHandle& meter)
{
    // Sifted here, for the end of a long import must not hold up an answer.
    if (unprovenNamesakeOf(meter))
        m_keyed.push_back(meter);
}

std::vector<std::string> ListDraft::keysApartFromNames() const
{
    std::vector<std::string> doubts;
    for (const MeterHandle& meter : m_keyed)
        if (const auto other = unprovenNamesakeOf(meter)) {
            const std::string name = setupOf(*other)->name;
            doubts.push_back(
                fmt::format("meter {} gets a key and {}, while {} is '{}' and has no key, so it may be a neighbour's; "
                            "give {} a name of its own, or if it is '{}', first do 'meters delete {}'",
                            textOf(meter), setupOf(meter)->name.empty() ? "no name" : "the same name", textOf(*other),
                            name, textOf(meter), name, textOf(*other)));
        }
    return doubts;
}

} // namespace bridge::meterdb

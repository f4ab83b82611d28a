// The operations on single meters.
#include "base/text.h"
#include "meterdb/change/draft.h"

namespace bridge::meterdb {

MeterSetup MeterEdit::appliedTo(MeterSetup setup) const
{
    setup.key = key.value_or(setup.key);
    setup.primary = primary.value_or(setup.primary);
    setup.adapter = adapter.value_or(setup.adapter);
    setup.wireId = wireId.value_or(setup.wireId);
    setup.locked = locked.value_or(setup.locked);
    setup.container = container.value_or(setup.container);
    setup.keepsLayouts = keepsLayouts.value_or(setup.keepsLayouts);
    setup.slot = slot.value_or(setup.slot);
    if (name)
        setup.name = printable(trimmed(*name));
    return setup;
}

std::optional<MeterSetup> Draft::setupOf(const MeterHandle& meter) const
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

MeterHandle Draft::listedAs(const MeterHandle& meter, const MeterEdit& edit) const
{
    const auto* address = std::get_if<Address>(&meter);
    if (address == nullptr || setupOf(meter))
        return meter;
    if (const auto entry = m_receiver.meters().expectation(*address); entry && setupOf(*entry))
        return *entry;
    const Meter* standIn = m_receiver.meters().standInFor(*address);
    const auto held = standIn != nullptr ? setupOf(standIn->address) : std::nullopt;
    if (!held || !held->standsInFor || (!edit.key && edit.name.value_or("").empty()))
        return meter;
    const MeterSetup given = edit.appliedTo(*held);
    return given.key == held->key && given.name == held->name ? standIn->address : meter;
}

Result<> Draft::checkLimits(const MeterHandle& meter, const std::optional<MeterSetup>& before,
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
    if (after.wireId == settings().digits(config::Setting::SecondaryAddress) &&
        (!before || before->wireId != after.wireId))
        return failure("{} is the receiver's own id on the wire", after.wireId->text());
    const bool isNewOnWire = !before || before->wireId != after.wireId;
    if (const auto rival = isNewOnWire ? rivalOnWire(meter, after) : std::nullopt)
        return failure("meter {} has the id {} on the wire already", textOf(*rival),
                       after.wireId.value_or(idOf(meter)).text());
    return {};
}

Result<> Draft::place(const MeterHandle& meter, std::optional<MeterSetup> after)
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

void Draft::clearTrustInKeyOf(const Address& address)
{
    m_change.trustCleared.insert(address);
    for (const Meter* behind : m_receiver.meters().behindAdapter(address))
        if (reliesOn(behind->heard.trust, KeyRole::Adapter))
            m_change.trustCleared.insert(behind->address);
}

Result<> Draft::putMeter(const MeterHandle& meter, const MeterEdit& edit)
{
    const std::optional<MeterSetup> before = setupOf(meter);
    if (edit.primary && *edit.primary && (*edit.primary)->value <= PrimaryAddress::Highest)
        m_givenPrimaries.set((*edit.primary)->value);
    const MeterHandle entry = listedAs(meter, edit);
    const MeterSetup inherited = setupOf(entry).value_or(MeterSetup());
    if (edit.key && inherited.key)
        noteLockOut(m_keyGuard.lockedOutBy(meter, *inherited.key, *edit.key), "key", edit.key->has_value());
    const auto* address = std::get_if<Address>(&meter);
    if (address == nullptr)
        return place(meter, edit.appliedTo(inherited));

    if (entry != meter)
        std::ignore = place(entry, std::nullopt);
    MeterSetup after = edit.appliedTo(inherited);
    if (!before && !edit.primary && !after.primary)
        after.primary = lowestFreePrimary();
    after.isConfirmed = after.isConfirmed || !before || (edit.key && after.key && !edit.keyIsFor);
    if (edit.key)
        after.standsInFor =
            after.key && !after.isConfirmed && edit.keyIsFor->admits(*address) ? edit.keyIsFor : std::nullopt;

    const Meter* installed = m_receiver.meters().find(*address);
    if (edit.key || (!before && (installed != nullptr || after.key)))
        clearTrustInKeyOf(*address);
    else if (installed != nullptr && installed->setup.adapter != after.adapter &&
             reliesOn(installed->heard.trust, KeyRole::Adapter))
        m_change.trustCleared.insert(*address);
    return place(meter, after);
}

Result<> Draft::editMeter(const Address& address, const MeterEdit& edit)
{
    if (!setupOf(address))
        return failure("meter {} is not installed", address.text());
    return putMeter(address, edit);
}

Result<> Draft::deleteMeter(const MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    if (!setupOf(meter))
        return failure("meter {} is not {}", textOf(meter), address != nullptr ? "installed" : "expected");
    if (address != nullptr)
        clearTrustInKeyOf(*address);
    return place(meter, std::nullopt);
}

Result<> Draft::replaceMeter(const MeterHandle& old, const MeterHandle& successor, MeterEdit edit)
{
    if (old == listedAs(successor))
        return failure("meter {} cannot replace itself", textOf(old));
    const std::optional<MeterSetup> former = setupOf(old);
    // A mistyped id must not move another flat, even one whose entry a neighbour's device holds for the time being.
    const auto* address = std::get_if<Address>(&successor);
    const Meter* standIn = address != nullptr ? m_receiver.meters().standInFor(*address) : nullptr;
    const MeterHandle listed = standIn != nullptr ? standIn->address : listedAs(successor);
    if (const auto known = setupOf(listed);
        known && former && !known->name.empty() && !former->name.empty() && known->name != former->name)
        return failure("meter {} is in the list as '{}'; if it really is the new one, first clear that name with "
                       "'meters set {} --name \"\"'",
                       textOf(successor), known->name, textOf(listed));
    if (auto deleted = deleteMeter(old); !deleted)
        return deleted;
    // Not the wire id: under an unchanged secondary address, a head-end would take the new total for consumption.
    if (former->primary)
        edit.primary = former->primary;
    if (!former->name.empty())
        edit.name = former->name;
    edit.slot = former->slot;
    edit.locked = former->locked;
    edit.container = former->container;
    return putMeter(successor, edit);
}

Result<> Draft::lockAllMeters(bool locked)
{
    std::vector<Address> all;
    for (const auto& entry : m_change.meters)
        all.push_back(entry.first);
    m_receiver.meters().forEach([&](const Meter& meter) {
        all.push_back(meter.address);
        return true;
    });
    for (const Address& address : all)
        if (setupOf(address))
            if (auto done = putMeter(address, {.locked = locked}); !done)
                return done;
    return {};
}

void Draft::deleteAllMeters()
{
    m_change.deletesAllMeters = true;
    m_change.meters.clear();
    m_change.expected.clear();
    m_primaryUse = {};
    m_meterCount = 0;
}

Result<> Draft::supplyFormat(const Address& address, ByteView format)
{
    if (!wmbus::isValidFormat(format) || format.size() > 255)
        return failure("a format is the DIF and VIF bytes of each record, without values, such as 0413 4413 426C");
    const Meter* meter = m_receiver.meters().find(address);
    if (meter == nullptr || !meter->heard.last || !meter->heard.last->signature)
        return failure("no compact frame has been read from meter {}, so there is no signature to check against",
                       address.text());
    if (const auto signature = wmbus::signatureOf(format); signature != meter->heard.last->signature)
        return failure("this format has the signature {:04X}, but the meter sends {:04X}", signature.value,
                       meter->heard.last->signature->value);
    m_change.suppliedFormats.push_back(toBytes(format));
    return {};
}

} // namespace bridge::meterdb

#include "base/text.h"
#include "meterdb/draft.h"

namespace bridge::meterdb {

MeterSetup MeterEdit::appliedTo(MeterSetup setup) const
{
    setup.key = key.value_or(setup.key);
    if (setup.key && setup.key->isBlank())
        setup.key.reset();
    setup.primary = primary.value_or(setup.primary);
    setup.adapter = adapter.value_or(setup.adapter);
    setup.wireId = wireId.value_or(setup.wireId);
    setup.locked = locked.value_or(setup.locked);
    setup.container = container.value_or(setup.container);
    setup.keepsLayouts = keepsLayouts.value_or(setup.keepsLayouts);
    if (name)
        setup.name = printable(trimmed(*name));
    return setup;
}

std::optional<MeterSetup> Draft::setupOf(const Address& address) const
{
    if (const auto drafted = m_delta.meters.find(address); drafted != m_delta.meters.end())
        return drafted->second;
    const Meter* meter = m_delta.dropsMeters ? nullptr : m_receiver.meters().find(address);
    return meter != nullptr ? std::optional(meter->setup) : std::nullopt;
}

std::optional<MeterSetup> Draft::setupOf(const ExpectedId& id) const
{
    if (const auto drafted = m_delta.expected.find(id); drafted != m_delta.expected.end())
        return drafted->second;
    const auto& expected = m_receiver.meters().expected();
    return !m_delta.dropsMeters && expected.contains(id) ? std::optional(expected.at(id)) : std::nullopt;
}

Result<> Draft::admit(const std::optional<MeterSetup>& before, const MeterSetup& after)
{
    if (!before && m_meterCount >= m_receiver.capacity())
        return failure("the meter list is full: it has room for {}", m_receiver.capacity());
    if (after.primary && after.primary->value > PrimaryAddress::Highest)
        return failure("{} is not a primary address: allowed are 0 to 250", after.primary->value);
    if (after.wireId && !after.wireId->isDecimal())
        return failure("the wire id {} must have decimal digits only", after.wireId->text());
    if (decodeUtf8(after.name).size() > MeterSetup::LongestName)
        return failure("a name has at most {} characters", MeterSetup::LongestName);
    if (before)
        release(*before);
    m_primaryUse.add(after);
    ++m_meterCount;
    return {};
}

void Draft::release(const MeterSetup& setup)
{
    m_primaryUse.remove(setup);
    --m_meterCount;
}

Result<> Draft::checkWireId(const Address& address, MeterId wireId) const
{
    std::optional<Address> rival;
    const auto consider = [&](const Address& other) {
        if (const auto setup = setupOf(other); other != address && setup && setup->wireId.value_or(other.id) == wireId)
            rival = other;
        return !rival;
    };
    m_receiver.meters().forEachOnWire(AddressPattern::of(wireId), std::nullopt,
                                      [&](const Meter& other) { return consider(other.address); });
    for (const auto& [other, setup] : m_delta.meters)
        if (setup && setup->wireId.value_or(other.id) == wireId)
            consider(other);
    if (rival)
        return failure("meter {} has the id {} on the wire already", rival->text(), wireId.text());
    return {};
}

Result<> Draft::putMeter(const Address& address, const MeterEdit& edit)
{
    const std::optional<MeterSetup> before = setupOf(address);
    MeterSetup inherited;
    if (const auto id = m_receiver.meters().expectation(address); !before && id && setupOf(*id)) {
        inherited = *setupOf(*id);
        release(inherited);
        m_delta.expected[*id] = std::nullopt;
    }
    MeterSetup after = edit.appliedTo(before.value_or(inherited));
    if (!before && !edit.primary && !after.primary)
        after.primary = m_primaryUse.lowestFree(m_receiver.reservedPrimaries(settings()));
    if (after.wireId && (!before || before->wireId != after.wireId))
        if (auto unique = checkWireId(address, *after.wireId); !unique)
            return unique;
    if (auto admitted = admit(before, after); !admitted)
        return admitted;
    if (edit.key || !before)
        m_delta.keysSet.insert(address);
    if (edit.key || after != before)
        m_delta.meters[address] = std::move(after);
    return {};
}

Result<> Draft::editMeter(const Address& address, const MeterEdit& edit)
{
    if (!setupOf(address))
        return failure("meter {} is not installed", address.text());
    return putMeter(address, edit);
}

Result<> Draft::deleteMeter(const Address& address)
{
    const auto setup = setupOf(address);
    if (!setup)
        return failure("meter {} is not installed", address.text());
    release(*setup);
    m_delta.meters[address] = std::nullopt;
    return {};
}

Result<> Draft::lockAllMeters(bool locked)
{
    std::vector<Address> all;
    for (const auto& entry : m_delta.meters)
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
    m_delta.dropsMeters = true;
    m_delta.meters.clear();
    m_delta.expected.clear();
    m_primaryUse = {};
    m_meterCount = 0;
}

Result<> Draft::putExpected(const ExpectedId& id, const MeterEdit& edit)
{
    const std::optional<MeterSetup> before = setupOf(id);
    MeterSetup after = edit.appliedTo(before.value_or(MeterSetup()));
    if (after.wireId && (!before || before->wireId != after.wireId))
        if (auto unique = checkWireId({id.id}, *after.wireId); !unique)
            return unique;
    if (auto admitted = admit(before, after); !admitted)
        return admitted;
    if (after != before)
        m_delta.expected[id] = std::move(after);
    return {};
}

Result<> Draft::deleteExpected(const ExpectedId& id)
{
    const auto setup = setupOf(id);
    if (!setup)
        return failure("meter {} is not expected", id.text());
    release(*setup);
    m_delta.expected[id] = std::nullopt;
    return {};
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
    m_delta.formats.push_back({toBytes(format), wmbus::FormatRank::Supplied});
    return {};
}

} // namespace bridge::meterdb

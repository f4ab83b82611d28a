#include "meterdb/hearing/key_guard.h"

#include "meterdb/serving/key_state.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

std::optional<Address> adapterOf(const Meter& meter)
{
    return meter.setup.adapter || !meter.heard.last ? meter.setup.adapter : meter.heard.last->adapter;
}

/// By a key of that role, or by any. One garbled telegram that is kept does not undo it.
bool keyHasWorked(const Meter& meter, std::optional<KeyRole> role)
{
    const auto fits = [&](std::optional<KeyRole> opener) { return opener && role.value_or(*opener) == opener; };
    const std::optional<Proof>& proof = meter.heard.trust.proof;
    return std::ranges::any_of(meter.heard.readings,
                               [&](const Reading& kept) { return fits(kept.openedBy) || (proof && fits(proof->key)); });
}

} // namespace

bool KeyGuard::opens(const std::optional<Key>& key, const Meter& meter) const
{
    if (!key || meter.heard.readings.empty())
        return false;
    // With the others behind it, for a telegram may have two ciphers and a key for each.
    const auto keysFor = [&](const wmbus::Headers& headers, wmbus::CipherLayer layer) {
        std::vector<Key> keys = m_keys.keysFor(headers, layer);
        keys.insert(keys.begin(), *key);
        return keys;
    };
    const auto opensTelegram = [&](ByteView telegram, const Reading& near) {
        const wmbus::Decoded decoded =
            wmbus::decode(telegram, {keysFor, {}, false, near.heard.date, meter.address}, {});
        return decoded.linkKey == key || decoded.contentKey == key;
    };
    return opensTelegram(meter.heard.last.value().unopened, *meter.heard.newest()) ||
           std::ranges::any_of(meter.heard.readings,
                               [&](const Reading& kept) { return opensTelegram(kept.reception.telegram, kept); });
}

/// An adapter is seldom heard under its own address: its key shows in the telegrams of the meters behind it.
std::vector<const Meter*> KeyGuard::heardThrough(const MeterHandle& device) const
{
    if (!m_byAdapter) {
        m_byAdapter.emplace();
        m_meters.forEach([&](const Meter& meter) {
            if (const auto adapter = adapterOf(meter))
                m_byAdapter->emplace(adapter->id, &meter);
            return true;
        });
    }
    const auto* address = std::get_if<Address>(&device);
    std::vector<const Meter*> found;
    if (const Meter* itself = address != nullptr ? m_meters.find(*address) : nullptr)
        found.push_back(itself);
    for (auto [behind, end] = m_byAdapter->equal_range(idOf(device)); behind != end; ++behind)
        if (const Address adapter = *adapterOf(*behind->second);
            address != nullptr ? *address == adapter : std::get<ExpectedId>(device).admits(adapter))
            found.push_back(behind->second);
    return found;
}

const Meter* KeyGuard::lockedOutBy(const MeterHandle& holder, const Key& present, const std::optional<Key>& next) const
{
    for (const Meter* meter : next != present ? heardThrough(holder) : std::vector<const Meter*>())
        if ((opens(present, *meter) || (holder == MeterHandle(meter->address) && keyHasWorked(*meter, KeyRole::Own))) &&
            !opens(next, *meter))
            return meter;
    return nullptr;
}

const Meter* KeyGuard::lockedOutByGlobal(const Key& present, const std::optional<Key>& next) const
{
    const Meter* found = nullptr;
    m_meters.forEach([&](const Meter& meter) {
        if (next != present && keyHasWorked(meter, KeyRole::Global) && !opens(next, meter))
            found = &meter;
        return found == nullptr;
    });
    return found;
}

bool KeyGuard::isAboutAnother(const MeterHandle& device, const Key& key, std::string_view name) const
{
    const auto* address = std::get_if<Address>(&device);
    const Meter* meter = address != nullptr ? m_meters.find(*address) : nullptr;
    if (meter != nullptr && !meter->heard.readings.empty() && !opens(key, *meter)) {
        const MeterSetup& setup = meter->setup;
        const bool isRenamed = !name.empty() && !setup.name.empty() && setup.name != name && setup.key != key;
        if (keyHasWorked(*meter, std::nullopt) || (isRenamed && keyStateOf(*meter) == KeyState::NotNeeded))
            return true;
    }
    const std::optional<Key> present = address != nullptr ? m_keys.ownKeyOf(*address)
                                       : m_meters.contains(device)
                                           ? m_meters.expected().at(std::get<ExpectedId>(device)).key
                                           : std::nullopt;
    return present && lockedOutBy(device, *present, key) != nullptr;
}

} // namespace bridge::meterdb

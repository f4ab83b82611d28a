#include "meterdb/meter_name.h"

#include "base/text.h"

namespace bridge::meterdb {

std::string textOf(const MeterHandle& handle)
{
    return std::visit([](const auto& name) { return name.text(); }, handle);
}

Result<MeterHandle> parseMeterName(std::string_view text)
{
    const auto parts = split(text, '.');
    if (parts.size() > 2)
        return Address::parse(text);
    const auto id = MeterId::parse(parts[0]);
    if (!id)
        return failure(id);
    if (parts.size() == 1)
        return ExpectedId{*id};
    return Manufacturer::parse(parts[1]).map([&](Manufacturer manufacturer) {
        return MeterHandle(ExpectedId{*id, manufacturer});
    });
}

std::vector<MeterHandle> candidatesFor(const MeterHandle& name, const MeterList& meters)
{
    std::vector<MeterHandle> found;
    if (const auto* address = std::get_if<Address>(&name)) {
        if (meters.find(*address) != nullptr)
            found.emplace_back(*address);
        return found;
    }
    const auto& partial = std::get<ExpectedId>(name);
    for (const Meter* meter : meters.withId(partial.id))
        if (partial.admits(meter->address))
            found.emplace_back(meter->address);
    if (!found.empty())
        return found;
    if (meters.expected().contains(partial))
        return {partial};
    const auto& expected = meters.expected();
    for (auto next = expected.lower_bound({partial.id}); next != expected.end() && next->first.id == partial.id; ++next)
        if (!partial.manufacturer || !next->first.manufacturer)
            found.emplace_back(next->first);
    return found;
}

Result<MeterHandle> resolveMeter(std::string_view text, const MeterList& meters)
{
    auto name = parseMeterName(text);
    if (!name)
        return name;
    std::vector<MeterHandle> found = candidatesFor(*name, meters);
    if (const auto* partial = std::get_if<ExpectedId>(&*name); partial != nullptr && found.empty()) {
        meters.forEachOnWire(AddressPattern::of(partial->id), std::nullopt, [&](const Meter& meter) {
            if (partial->admits(meter.wireAddress()))
                found.emplace_back(meter.address);
            return true;
        });
    }
    if (found.empty())
        return failure("there is no meter {} in the list", textOf(*name));
    if (found.size() == 1)
        return found[0];
    std::vector<std::string> names;
    names.reserve(found.size());
    for (const MeterHandle& candidate : found)
        names.push_back(textOf(candidate));
    return failure("{} can be any of {}; name one in full", textOf(*name), joined(names, ", "));
}

Result<> put(Draft& draft, const MeterHandle& handle, const MeterEdit& edit)
{
    const auto* address = std::get_if<Address>(&handle);
    return address != nullptr ? draft.putMeter(*address, edit) : draft.putExpected(std::get<ExpectedId>(handle), edit);
}

KeyState keyStateOf(const Meter& meter)
{
    if (!meter.heard.last)
        return KeyState::Untested;
    const LastTelegram& last = *meter.heard.last;
    if (last.verdict == wmbus::Verdict::WrongKey)
        return meter.setup.key ? KeyState::Wrong : KeyState::Missing;
    if (last.verdict == wmbus::Verdict::NoKey)
        return meter.setup.key ? KeyState::Untested : KeyState::Missing;
    // The kept telegram tells more than a last one whose layers are unknown.
    const Reading* kept = meter.heard.newest();
    switch (last.protection == wmbus::Protection::Unknown && kept != nullptr ? kept->protection : last.protection) {
    case wmbus::Protection::OwnKey:
    case wmbus::Protection::GlobalKey: return KeyState::Opens;
    case wmbus::Protection::None:
    case wmbus::Protection::RemovedByRadio: return KeyState::NotNeeded;
    default: return KeyState::Untested;
    }
}

std::string_view nameOf(KeyState state)
{
    constexpr std::array<std::string_view, 5> Names{"untested", "not-needed", "opens", "wrong", "missing"};
    return Names.at(static_cast<std::size_t>(state));
}

} // namespace bridge::meterdb

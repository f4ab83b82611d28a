#include "meterdb/meter_name.h"

#include "base/text.h"

namespace bridge::meterdb {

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

Result<std::optional<Key>> parseMeterKey(std::string_view text)
{
    const std::string word = lowered(trimmed(text));
    if (word == AllFfKey)
        return Key::blank();
    if (word == "none" || isBlankKey(text))
        return std::nullopt;
    return Key::parse(text);
}

std::string spellMeterKey(const Key& key)
{
    return key.isBlank() ? std::string(AllFfKey) : key.reveal();
}

bool isBlankKey(std::string_view text)
{
    return Key::parse(text) == Key::blank();
}

} // namespace bridge::meterdb

#include "meterdb/meters/meter_name.h"

#include "base/text.h"

namespace bridge::meterdb {

std::vector<MeterHandle> metersNamed(std::string_view name, const MeterList& meters)
{
    std::vector<MeterHandle> found;
    const auto hasIt = [wanted = lowered(name)](const MeterSetup& setup) {
        return !wanted.empty() && setup.name.size() == wanted.size() && lowered(setup.name) == wanted;
    };
    meters.forEach([&](const Meter& meter) {
        if (hasIt(meter.setup))
            found.emplace_back(meter.address);
        return true;
    });
    for (const auto& [id, setup] : meters.expected())
        if (hasIt(setup))
            found.emplace_back(id);
    return found;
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
    // First, so that every entry can be named as the list shows it.
    if (meters.expected().contains(partial))
        return {partial};
    for (const Meter* meter : meters.withId(partial.id))
        if (partial.admits(meter->address))
            found.emplace_back(meter->address);
    if (!found.empty())
        return found;
    const auto& expected = meters.expected();
    for (auto next = expected.lower_bound({partial.id}); next != expected.end() && next->first.id == partial.id; ++next)
        if (!partial.manufacturer || !next->first.manufacturer)
            found.emplace_back(next->first);
    return found;
}

Result<MeterHandle> resolveMeter(std::string_view text, const Result<MeterHandle>& id, const MeterList& meters)
{
    constexpr std::size_t MostNamed = 8;
    std::vector<MeterHandle> found = id ? candidatesFor(*id, meters) : std::vector<MeterHandle>();
    if (const auto* partial = id ? std::get_if<ExpectedId>(&*id) : nullptr; partial != nullptr && found.empty()) {
        meters.forEachOnWire(AddressPattern::of(partial->id), std::nullopt, [&](const Meter& meter) {
            if (partial->admits(meter.wireAddress()))
                found.emplace_back(meter.address);
            return true;
        });
    }
    // "101" may be a flat as well as an id without its zeros.
    if (found.empty() || text.size() < 8)
        for (const MeterHandle& named : metersNamed(trimmed(text), meters))
            if (std::ranges::count(found, named) == 0)
                found.push_back(named);
    if (found.empty())
        return id ? failure("there is no meter {} in the list", textOf(*id))
                  : failure("no meter has that name, and {}", id.error());
    if (found.size() == 1)
        return found[0];
    std::vector<std::string> names;
    for (const MeterHandle& candidate : std::span(found).first(std::min(found.size(), MostNamed)))
        names.push_back(textOf(candidate));
    return failure("{} can be any of {}{}; name one in full", id && text.size() >= 8 ? textOf(*id) : excerpt(text),
                   joined(names, ", "), found.size() > MostNamed ? " and more" : "");
}

Result<std::optional<Key>> parseMeterKey(std::string_view text)
{
    if (lowered(trimmed(text)) == "none" || isBlankKey(text))
        return std::nullopt;
    return parseRealKey(text);
}

Result<Key> parseRealKey(std::string_view text)
{
    return lowered(trimmed(text)) == AllFfKey ? Key::blank() : Key::parse(text);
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

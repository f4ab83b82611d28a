#include "config/setting_values.h"

#include "base/text.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

namespace bridge::config {
namespace {

constexpr std::int64_t FilterOff = 0xFFFF;
constexpr std::int64_t AllKinds = 0x100;
constexpr auto MediaWithKinds = std::to_array<Choice>({{0x07, "water"}, {0x04, "heat"}, {0x0A, "cooling"}});

const Choice* mediumWithKinds(std::int64_t medium)
{
    const auto* found = std::ranges::find(MediaWithKinds, medium, &Choice::value);
    return found != MediaWithKinds.end() ? found : nullptr;
}

/// Data sheets say T1 and C1 for the one-way modes, which are the ones that we hear.
std::string withoutSubmodes(std::string modes)
{
    for (const char* submode : {"s1", "t1", "c1"})
        if (const auto found = modes.find(submode); found != std::string::npos)
            modes.erase(found + 1, 1);
    return modes == "c+t" ? "t+c" : modes;
}

constexpr std::string_view ZoneFolder = "/usr/share/zoneinfo";

bool isKnownZone(const std::string& name)
{
    std::string start(4, ' ');
    if (std::isupper(static_cast<Byte>(name[0])) != 0 && !contains(name, "."))
        std::ifstream(std::filesystem::path(ZoneFolder) / name).read(start.data(), std::ssize(start));
    return start == "TZif";
}

bool isAllowed(const SettingRow& row, std::int64_t value)
{
    const bool fitsRecord = value >= 0 && value >> (8 * std::min<std::size_t>(row.bytes, 4)) == 0;
    switch (row.type) {
    case SettingRow::Type::Number: return value >= row.range.lowest && value <= row.range.highest;
    case SettingRow::Type::Digits: return fitsRecord && MeterId{static_cast<std::uint32_t>(value)}.isDecimal();
    case SettingRow::Type::Filter:
        return fitsRecord && (value >> 16 == FilterOff || value >> 16 <= 0xFF ||
                              mediumWithKinds((value >> 16) - AllKinds) != nullptr);
    default: return false;
    }
}

std::optional<std::int64_t> parseFilter(std::string_view text)
{
    const auto parts = split(text, '/');
    InstallFilter filter;
    if (lowered(parts[0]) != "any" || parts[0] == "ANY") {
        const auto manufacturer = Manufacturer::parse(parts[0]);
        if (!manufacturer)
            return std::nullopt;
        filter.manufacturer = *manufacturer;
    }
    if (parts.size() > 1 && lowered(parts[1]) != "any") {
        const auto* named = std::ranges::find(MediaWithKinds, lowered(parts[1]), &Choice::name);
        filter.takesAllKinds = named != MediaWithKinds.end();
        const auto medium = filter.takesAllKinds ? static_cast<Byte>(named->value) : parseHexByte(parts[1]);
        if (!medium)
            return std::nullopt;
        filter.medium = *medium;
    }
    return parts.size() <= 2 ? std::optional(filter.packed()) : std::nullopt;
}

std::optional<std::int64_t> parseNumeric(const SettingRow& row, std::string_view text)
{
    switch (row.type) {
    case SettingRow::Type::Choice:
        for (const Choice& choice : row.choices)
            if (lowered(choice.name) ==
                (row.id == Setting::WirelessMode ? withoutSubmodes(lowered(text)) : lowered(text)))
                return choice.value;
        return parseInteger(text);
    case SettingRow::Type::Digits:
        return isDigits(text) && text.size() == 2 * row.bytes ? parseInteger(text, 16) : std::nullopt;
    case SettingRow::Type::Filter: return parseFilter(text);
    default: return parseInteger(text);
    }
}

} // namespace

InstallFilter InstallFilter::unpack(std::int64_t packed)
{
    InstallFilter filter;
    if ((packed & 0xFFFF) != FilterOff)
        filter.manufacturer = Manufacturer{static_cast<std::uint16_t>(packed)};
    if (packed >> 16 != FilterOff)
        filter.medium = static_cast<Byte>(packed >> 16);
    filter.takesAllKinds = filter.medium && packed >> 16 >= AllKinds;
    return filter;
}

std::int64_t InstallFilter::packed() const
{
    return (manufacturer ? manufacturer->code : FilterOff) |
           (medium ? *medium + (takesAllKinds ? AllKinds : 0) : FilterOff) << 16;
}

std::string allowedValues(const SettingRow& row)
{
    std::vector<std::string> names;
    for (const Choice& choice : row.choices)
        names.emplace_back(choice.name);
    switch (row.type) {
    case SettingRow::Type::Choice: return joined(names, ", ");
    case SettingRow::Type::Digits: return fmt::format("{} digits", 2 * row.bytes);
    case SettingRow::Type::Key: return "32 hex digits, or none";
    case SettingRow::Type::Filter: return "any, KAM, any/07, any/water or KAM/07";
    case SettingRow::Type::Version: return "text";
    case SettingRow::Type::Zone: return "system, or a name such as Europe/Berlin";
    default: return std::string(trimmed(fmt::format("{} to {} {}", row.range.lowest, row.range.highest, row.unit)));
    }
}

Result<SettingValue> validate(const SettingRow& row, const SettingValue& value)
{
    const auto* number = std::get_if<std::int64_t>(&value);
    if (const auto* zone = std::get_if<std::string>(&value)) {
        if (row.type == SettingRow::Type::Zone && (zone->empty() || isKnownZone(*zone)))
            return value;
        return failure("{} cannot be {}: there is no such zone in {}; allowed: {}", row.name, excerpt(*zone),
                       ZoneFolder, allowedValues(row));
    }
    if (number == nullptr ? row.type == SettingRow::Type::Key : isAllowed(row, *number))
        return value;
    for (const Choice& choice : row.choices)
        if (number != nullptr && (choice.value == *number || choice.alias == *number))
            return choice.value;
    return failure("{} cannot have this value; allowed: {}", row.name, allowedValues(row));
}

Result<SettingValue> parseValue(const SettingRow& row, std::string_view text)
{
    text = trimmed(text);
    if (row.type == SettingRow::Type::Key) {
        const auto key = lowered(text) == "none" ? Key::blank() : Key::parse(text);
        if (!key)
            return failure("{}: {}", row.name, key.error());
        return *key;
    }
    // Whether the system knows it is asked when it is set, or a stored one could pass for damage.
    if (row.type == SettingRow::Type::Zone)
        return lowered(text) == "system" ? "" : printable(text);
    if (const auto number = parseNumeric(row, text))
        if (auto valid = validate(row, *number))
            return valid;
    return failure("{} cannot be {}; allowed: {}", row.name,
                   row.access == SettingRow::Access::Secret ? "that" : excerpt(text), allowedValues(row));
}

std::string formatValue(const SettingRow& row, const SettingValue& value)
{
    if (const auto* key = std::get_if<Key>(&value))
        return key->isBlank() ? "none" : key->reveal();
    if (const auto* zone = std::get_if<std::string>(&value))
        return zone->empty() ? "system" : *zone;
    const std::int64_t number = std::get<std::int64_t>(value);
    if (const auto choice = std::ranges::find(row.choices, number, &Choice::value); choice != row.choices.end())
        return std::string(choice->name);
    switch (row.type) {
    case SettingRow::Type::Digits: return fmt::format("{:0{}X}", number, 2 * row.bytes);
    case SettingRow::Type::Version: return BRIDGE_VERSION;
    case SettingRow::Type::Filter: {
        const auto filter = InstallFilter::unpack(number);
        const std::string maker = filter.manufacturer ? filter.manufacturer->text() : "any";
        if (filter.takesAllKinds)
            return fmt::format("{}/{}", maker, mediumWithKinds(*filter.medium)->name);
        return maker + (filter.medium ? fmt::format("/{:02X}", *filter.medium) : "");
    }
    default: return std::to_string(number);
    }
}

} // namespace bridge::config

#include "wmbus/radio/radio_spec.h"

#include "base/text.h"
#include "wmbus/radio/drivers.h"

#include <algorithm>
#include <array>

namespace bridge::wmbus {
namespace {

struct NumericOption {
    std::string_view name;
    double lowest;
    double highest;
};

constexpr auto NumericOptions = std::to_array<NumericOption>({
    {"baud", 1200, 230400},
    {"interval", 1, 3600},
    {"rate", 1e6, 2.4e6},
    {"centre", 860e6, 880e6},
    {"gain", 0, 60},
    {"ppm", -200, 200},
    {"rssi-offset", -200, 100},
    {"invert", 0, 1},
    {"enhanced-t", 0, 1},
});

Result<> checkOption(const RadioSpec& spec, const std::string& name, const std::string& value)
{
    if (name == "mode")
        return ModeSet::parse(value).map([](ModeSet) {});
    const auto* numeric = std::ranges::find(NumericOptions, name, &NumericOption::name);
    if (numeric != NumericOptions.end() &&
        !(spec.number(name) >= numeric->lowest && spec.number(name) <= numeric->highest))
        return failure("{} must be a number from {:.0f} to {:.0f}", name, numeric->lowest, numeric->highest);
    return {};
}

/// From the end, because a command may hold commas of its own.
Result<> takeOptions(std::string_view& text, RadioSpec& spec)
{
    const bool isCommand = spec.kind->transport == RadioKind::Transport::Process && spec.kind->command == nullptr;
    for (auto comma = text.rfind(','); comma != std::string_view::npos; comma = text.rfind(',')) {
        const std::string_view option = trimmed(text.substr(comma + 1));
        const auto equals = option.find('=');
        std::string name(option.substr(0, equals));
        if (name == "center")
            name = "centre";
        if (!spec.kind->takes(name))
            return isCommand ? Result<>() : failure("it has no option {}", excerpt(name));
        std::string value(equals == std::string_view::npos ? "1" : option.substr(equals + 1));
        if (name == "from" && spec.options.contains(name))
            value += "+" + spec.option(name);
        spec.options[name] = value;
        if (auto checked = checkOption(spec, name, value); !checked)
            return checked;
        text = text.substr(0, comma);
    }
    return {};
}

Result<> readPlaceAndOptions(std::string_view text, RadioSpec& spec)
{
    if (auto taken = takeOptions(text, spec); !taken)
        return taken;
    spec.place = text.empty() ? text : trimmed(text.substr(1));
    const bool takesPlace = spec.kind->transport != RadioKind::Transport::None && spec.kind->command == nullptr;
    if (takesPlace == spec.place.empty())
        return failure("{}", takesPlace ? "something must follow the colon" : "nothing may follow a colon");
    return spec.kind->check != nullptr ? spec.kind->check(spec) : Result<>();
}

} // namespace

Result<> checkTopic(const RadioSpec& spec)
{
    if (spec.place.starts_with("//"))
        return failure("it names a topic; the broker is the one of --mqtt or [mqtt]");
    const auto levels = split(spec.place, '/');
    for (const std::string_view& level : levels)
        if (level.find_first_of("+#") != std::string_view::npos && level != "+" &&
            (level != "#" || &level != &levels.back()))
            return failure("+ stands for one whole level of a topic, and # for all at its end");
    return printable(spec.place) == spec.place ? Result<>() : failure("a topic must be plain text");
}

bool RadioKind::takes(std::string_view option) const
{
    return !option.empty() && std::ranges::count(split(options, ' '), option) > 0;
}

Result<RadioSpec> RadioSpec::parse(std::string_view text)
{
    text = trimmed(text);
    const std::string_view name = text.substr(0, text.find_first_of(":,"));
    const auto kinds = radioKinds();
    const auto kind = std::ranges::find(kinds, name, &RadioKind::name);
    if (kind == kinds.end()) {
        std::vector<std::string> names;
        for (const RadioKind& known : kinds)
            names.emplace_back(known.name);
        return failure("bad radio '{}': there is no such kind; allowed: {}", printable(text), joined(names, ", "));
    }
    RadioSpec spec{.kind = &*kind, .text = std::string(text)};
    if (const auto read = readPlaceAndOptions(text.substr(name.size()), spec); !read)
        return failure("bad radio '{}': {}; allowed: {}", printable(text), read.error(), kind->usage);
    return spec;
}

std::string RadioSpec::name() const
{
    return place.empty() ? std::string(kind->name) : fmt::format("{}:{}", kind->name, place);
}

std::string RadioSpec::option(std::string_view key) const
{
    const auto found = options.find(key);
    return found != options.end() ? found->second : "";
}

std::optional<double> RadioSpec::number(std::string_view key) const
{
    std::string digits = option(key);
    if (digits.ends_with('k') || digits.ends_with('M'))
        digits.replace(digits.size() - 1, 1, digits.ends_with('k') ? "e3" : "e6");
    return parseDecimal(digits);
}

BaudRate RadioSpec::baud() const
{
    return {static_cast<int>(number("baud").value_or(kind->baud))};
}

Tuning RadioSpec::tuning(Tuning fromSettings) const
{
    if (!kind->takes("mode"))
        return {};
    return {ModeSet::parse(option("mode")).value_or(fromSettings.modes),
            kind->command != nullptr ? fromSettings.offsetHz : 0};
}

} // namespace bridge::wmbus

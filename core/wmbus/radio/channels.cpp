#include "wmbus/radio/channels.h"

#include "base/text.h"
#include "wmbus/radio/drivers.h"

#include <algorithm>

namespace bridge::wmbus {

std::optional<Channel> Channel::of(const RadioSpec& spec, ModeSet listening)
{
    constexpr std::array<std::string_view, 7> OfModeN{"1a", "1b", "2a", "2b", "3a", "3b", "0"};
    const std::string name = lowered(spec.option("channel"));
    if (const auto* found = std::ranges::find(OfModeN, name); found != OfModeN.end() && listening.has(RadioMode::N))
        return Channel{RadioMode::N, static_cast<Byte>(found - OfModeN.begin())};
    if (const auto number = parseInteger(name); number >= 1 && number <= 10 && listening.has(RadioMode::R))
        return Channel{RadioMode::R, static_cast<Byte>(*number - 1)};
    return std::nullopt;
}

Result<> checkChannel(const RadioSpec& spec)
{
    // A 169 MHz module needs no mode=N: it has no other.
    const ModeSet modes = ModeSet::parse(spec.option("mode")).value_or(ModeN);
    if (spec.options.contains("channel") && !Channel::of(spec, modes))
        return failure("channel is 1 to 10 with mode=R, and 1a, 1b, 2a, 2b, 3a, 3b or 0 in mode N");
    return {};
}

} // namespace bridge::wmbus

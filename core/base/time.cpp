#include "base/time.h"

#include "base/text.h"

#include <algorithm>
#include <fmt/core.h>

namespace bridge {

std::string isoText(Date date)
{
    return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                       static_cast<unsigned>(date.day()));
}

std::optional<Date> parseIsoDate(std::string_view text)
{
    const auto parts = split(text, '-');
    if (text.size() != 10 || parts.size() != 3 || parts[0].size() != 4 || parts[1].size() != 2 ||
        !std::ranges::all_of(parts, isDigits))
        return std::nullopt;
    const auto number = [&](std::size_t part) { return static_cast<int>(parseInteger(parts[part]).value()); };
    const Date date = std::chrono::year(number(0)) / number(1) / number(2);
    return date.ok() ? std::optional(date) : std::nullopt;
}

std::string describeAge(Duration age)
{
    if (age < 1min)
        return fmt::format("{} s", age / 1s);
    if (age < 2h)
        return fmt::format("{} min", age / 1min);
    if (age < 48h)
        return fmt::format("{} h", age / 1h);
    return fmt::format("{} d", age / 24h);
}

} // namespace bridge

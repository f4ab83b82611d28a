#include "app/operations/options.h"

#include <algorithm>

namespace bridge::app {

std::string flagFor(std::string_view name)
{
    std::string flag = fmt::format("--{}", name);
    std::ranges::replace(flag, '_', '-');
    return flag;
}

std::string OptionReader::text(std::string_view name) const
{
    const auto found = m_options.find(name);
    return found != m_options.end() ? found->second : "";
}

void OptionReader::refuse(const std::string& cause)
{
    if (m_result)
        m_result = failure("{}", cause);
}

void OptionReader::refuse(std::string_view name, std::string_view why)
{
    refuse(fmt::format("{}: {} {}", flagFor(name), excerpt(text(name)), why));
}

bool OptionReader::flag(std::string_view name)
{
    return has(name) && (text(name).empty() || choice(name, "true yes 1 false no 0") < 3U);
}

std::optional<int> OptionReader::number(std::string_view name, int lowest, int highest)
{
    const auto number = parseInteger(text(name));
    if (number >= lowest && number <= highest)
        return static_cast<int>(*number);
    if (has(name))
        refuse(name, fmt::format("is no whole number from {} to {}", lowest, highest));
    return std::nullopt;
}

std::optional<Date> OptionReader::date(std::string_view name)
{
    const std::optional<Date> date = parseIsoDate(text(name));
    if (has(name) && !date)
        refuse(name, "is no date; write it as 2026-12-31");
    return date;
}

std::optional<std::size_t> OptionReader::choice(std::string_view name, std::string_view choices)
{
    const std::vector<std::string_view> all = split(choices, ' ');
    if (const auto found = std::ranges::find(all, lowered(text(name))); found != all.end())
        return found - all.begin();
    if (has(name))
        refuse(name, fmt::format("is not one of: {}", choices));
    return std::nullopt;
}

} // namespace bridge::app

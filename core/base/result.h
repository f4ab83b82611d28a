#pragma once

#include <fmt/core.h>
#include <string>
#include <tl/expected.hpp>

namespace bridge {

/// A value, or the cause of its absence in words for the user.
template <typename Value = void>
using Result = tl::expected<Value, std::string>;

template <typename... Args>
[[nodiscard]] tl::unexpected<std::string> failure(fmt::format_string<Args...> format, Args&&... args)
{
    return tl::unexpected<std::string>(fmt::format(format, std::forward<Args>(args)...));
}

/// Hands a failed result's cause on, whatever its value type.
template <typename Value>
[[nodiscard]] tl::unexpected<std::string> failure(const Result<Value>& failed)
{
    return tl::unexpected<std::string>(failed.error());
}

} // namespace bridge

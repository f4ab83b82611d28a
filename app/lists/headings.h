#pragma once

#include <string_view>

namespace bridge::app {

enum class Role {
    Unknown,
    Id,
    Key,
    Manufacturer,
    Primary,
    Name,
    /// A further column of our own export.
    Own,
    /// A number that is certainly not the meter's: a customer's, an order's, a date.
    Other,
};

/// What a column's heading says it holds. No vendor's file was at hand: these are the plain words of each language.
Role roleOf(std::string_view heading);

} // namespace bridge::app

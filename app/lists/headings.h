#pragma once

#include <initializer_list>
#include <string_view>

namespace bridge::app {

enum class Role {
    Unknown,
    /// The number that is sent on the air.
    RadioId,
    /// "Radio" or "wM-Bus" alone, which may stand above ids, keys or anything.
    Radio,
    /// The meter's number, which is the one on the air unless there is a `RadioId`.
    Id,
    /// "No." or "Address", which may as well count rows or name a street.
    AnyNumber,
    /// A key whose heading says that it is for wireless M-Bus.
    RadioKey,
    Key,
    /// A key or identifier of something else than wireless M-Bus.
    OtherKey,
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
bool isOneOf(Role role, std::initializer_list<Role> roles);
/// Such as "Key index" and "Has key", which stand above short numbers by right.
bool namesKeyProperty(std::string_view heading);

} // namespace bridge::app

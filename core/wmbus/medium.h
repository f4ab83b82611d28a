#pragma once

#include "base/address.h"

namespace bridge::wmbus {

/// The device type of EN 13757-3 in words; its two hex digits if it has no name.
std::string mediumName(Byte medium);
/// What the meter measures, also where its maker has a private code for that.
std::string mediumNameOf(const Address& meter);
/// Whether a filter for `medium` lets the meter pass: by its true medium, or by a private code that has no name.
bool hasMedium(const Address& meter, Byte medium);
/// The same, where water, heat and cooling stand for each of their kinds.
bool hasKindOfMedium(const Address& meter, Byte medium);
/// A name from `mediumName`, or two hex digits.
Result<Byte> parseMedium(std::string_view text);

} // namespace bridge::wmbus

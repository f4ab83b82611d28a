#pragma once

#include "base/address.h"

namespace bridge::wmbus {

/// The device type of EN 13757-3 in words; its two hex digits if it has no name.
std::string mediumName(Byte medium);
/// A name from `mediumName`, or two hex digits.
Result<Byte> parseMedium(std::string_view text);

} // namespace bridge::wmbus

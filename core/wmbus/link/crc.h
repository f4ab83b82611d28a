#pragma once

#include "base/bytes.h"

namespace bridge::wmbus {

/// The CRC of EN 13757-4: polynomial 3D65, inverted.
std::uint16_t crc(ByteView bytes);

/// Whether the last two bytes, high byte first, are the CRC of those before.
bool endsWithCrc(ByteView block);
/// Whether the first two bytes, low byte first, are the CRC of the rest, as in the extended link layer.
bool startsWithPayloadCrc(ByteView payload);
void appendWithCrc(Bytes& to, ByteView block);

} // namespace bridge::wmbus

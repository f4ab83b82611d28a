#pragma once

#include "wmbus/makers/parts.h"

/// What the formats of Diehl and its brands share.
namespace bridge::wmbus::makers {

constexpr std::size_t ScrambledAt = 15;
constexpr std::string_view DiehlCipher = "shift register with a 64-bit key";
constexpr std::string_view DiehlKeyHint = "most of these keep a factory key of 16 digits, which the supplier can name";

bool isDiehl(const MakerTelegram& in, std::initializer_list<Byte> cis);
/// The link header has version and medium in front of the id.
Address idLast(const MakerTelegram& in);
/// All from `ScrambledAt` on, under the key's last eight bytes. It also scrambles.
Bytes unscramble(ByteView telegram, const Key& key);

} // namespace bridge::wmbus::makers

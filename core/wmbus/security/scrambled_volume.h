#pragma once

#include "base/key.h"

namespace bridge::wmbus {

/// The smallest telegram of CI A1 to A3 that holds both volumes and the due date.
constexpr std::size_t ShortestScrambledVolume = 26;

/// Undoes the shift-register cipher of CI A1 to A3 and gives the content as standard records, if the key is right.
std::optional<Bytes> unscrambleVolume(const Key& key, ByteView telegram);

} // namespace bridge::wmbus

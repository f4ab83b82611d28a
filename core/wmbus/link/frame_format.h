#pragma once

#include "base/bytes.h"

namespace bridge::wmbus {

/// L, C, manufacturer and address.
constexpr std::size_t LinkHeaderSize = 10;
constexpr std::size_t LongestTelegram = 256;

/// Format A has a CRC after each short block and an L-field that leaves them out.
/// Format B has one or two CRCs, and its L-field counts them.
enum class FrameFormat { A, B };

/// The size of a frame with its CRCs; nothing for an L-field that the format forbids.
std::optional<std::size_t> frameSize(FrameFormat format, Byte lengthField);

/// The most bytes in a block, with its CRC.
std::size_t checkedBlockSize(FrameFormat format, bool isFirst);

/// The telegram in a frame of exactly the right size, if every CRC holds.
std::optional<Bytes> removeCrcs(FrameFormat format, ByteView frame);
/// In format B the telegram may have at most 252 bytes.
Bytes addCrcs(FrameFormat format, ByteView telegram);

} // namespace bridge::wmbus

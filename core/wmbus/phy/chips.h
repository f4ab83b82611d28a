#pragma once

#include "wmbus/reception.h"

#include <array>

/// The chips of EN 13757-4: how a frame looks on the air. A chip of 1 is the higher frequency.
namespace bridge::wmbus::phy {

/// A run of chips, the first one highest.
struct ChipPattern {
    std::uint32_t chips;
    int count;

    constexpr bool at(int index) const { return (chips >> (count - 1 - index) & 1) != 0; }
    /// With `pairs` times 01 in front.
    constexpr ChipPattern afterPreamble(int pairs) const
    {
        return {(0x55555555U >> (32 - 2 * pairs)) << count | chips, count + 2 * pairs};
    }
};

constexpr ChipPattern ManchesterSync{0b000111011010010110, 18};
/// Modes T and C share it. In mode C one of the two headers follows, which no 3-of-6 symbol starts like.
constexpr ChipPattern FastSync{0b0000111101, 10};
constexpr ChipPattern HeaderOfFormatA{0x54CD, 16};
constexpr ChipPattern HeaderOfFormatB{0x543D, 16};

constexpr std::array<Byte, 16> ThreeOfSix{0b010110, 0b001101, 0b001110, 0b001011, 0b011100, 0b011001,
                                          0b011010, 0b010011, 0b101100, 0b100101, 0b100110, 0b100011,
                                          0b110100, 0b110001, 0b110010, 0b101001};

using Chips = std::vector<bool>;

Chips manchester(ByteView bytes);
Chips threeOfSix(ByteView bytes);
/// The shortest preamble, the sync word, the frame with its CRCs, and a postamble that fills the last byte.
Chips encodeChips(ByteView telegram, RadioMode mode);
/// The first chip highest, as a transceiver's FIFO has them.
Bytes packChips(const Chips& chips);

} // namespace bridge::wmbus::phy

#pragma once

#include "wmbus/link/frame_format.h"
#include "wmbus/phy/chips.h"
#include "wmbus/phy/crc_blind_spot.h"
#include "wmbus/radio/modes.h"

#include <variant>

namespace bridge::wmbus::phy {

/// Turns the chips after a sync word into a telegram. A chip is a number whose sign is its value and whose size
/// is how sure it is. Each symbol is decided once, before any CRC is known; the first bad CRC ends the frame.
class FrameAssembler {
public:
    enum class Decisions {
        /// A symbol that the code does not have ends the frame.
        Hard,
        /// The nearest symbol is taken.
        Soft,
        /// The same, for a signal that is weak enough for noise to flip a chip.
        SoftInNoise,
    };
    using End = std::variant<Reception, RadioFault>;

    /// `mode` is S or R for a Manchester sync word, and T for the one that may turn out to be C.
    FrameAssembler(RadioMode mode, Decisions decisions);

    /// Nothing while the frame goes on.
    std::optional<End> push(float chip);
    /// Unknown until the chips have told T from C.
    RadioMode mode() const { return m_mode; }

private:
    std::optional<End> readModeHeader();
    std::optional<End> readByte();
    Byte readNibble(std::size_t first);
    std::optional<End> add(Byte byte);
    RadioFault codingFault() const;
    float match(ChipPattern pattern, std::size_t first = 0) const;
    int mismatches(ChipPattern pattern, std::size_t first = 0) const;

    RadioMode m_mode;
    Decisions m_decisions;
    std::array<float, 16> m_chips{};
    std::size_t m_count = 0;
    Bytes m_frame;
    std::size_t m_size = 0;
    std::size_t m_blockStart = 0;
    /// The first broken symbol in this block: if its CRC fails, that is the cause.
    std::optional<RadioFault> m_suspicion;
    CrcBlindSpot m_blindSpot;
};

} // namespace bridge::wmbus::phy

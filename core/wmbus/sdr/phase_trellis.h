#pragma once

#include "wmbus/sdr/tone_pair.h"

namespace bridge::wmbus::sdr {

/// A transmitter's phase runs on from chip to chip, so the chips before and after one tell of it too. The trellis keeps
/// the likeliest past for each run of the latest chips, each with the phase that this past has led to.
class PhaseTrellis {
public:
    /// A chip is decided so many chips later.
    static constexpr int Delay = 3;

    struct Step {
        /// Of the chip `Delay` before: how much likelier a 1 is than a 0, in the unit of the sums.
        float decided;
        /// What the likeliest past makes of the newest chip, and of the one before.
        bool isHigh;
        bool wasHigh;
        /// The newest chip's sum, turned so that the phase which that past expected is 0.
        Complex fit;
    };

    /// `sums` have their phase in the middle of the chip, without the carrier's. `swing` is what a whole 1 turns it by.
    /// `memory` is the share of the past's phase that is kept: at 0, each chip is decided alone.
    Step advance(TonePair sums, Complex swing, float memory);

private:
    static_assert(1U << Delay == 2 * LaneCount);

    /// A past's newest chip is the index, and the two before are the lane, with the oldest as its lowest bit.
    std::array<Lanes, 2> m_score{};
    std::array<Lanes, 2> m_real{};
    std::array<Lanes, 2> m_imaginary{};
};

} // namespace bridge::wmbus::sdr

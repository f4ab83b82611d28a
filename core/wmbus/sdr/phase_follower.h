#pragma once

#include "wmbus/sdr/phase_trellis.h"

namespace bridge::wmbus::sdr {

/// Decides chips by their phase as far as that can be trusted. It measures how much the transmitter's phase wanders
/// beyond what noise explains, and the more it does, the shorter a past it lets the trellis remember.
class PhaseFollower {
public:
    struct Step {
        PhaseTrellis::Step chip;
        /// What to add to the carrier and to the deviation, in radians a chip.
        float carrierCorrection;
        float deviationCorrection;
    };

    /// `sums` and `swing` are as the trellis takes them, but for the swing being an angle. `level` is a sum's usual
    /// size.
    Step follow(TonePair sums, float swing, float level);
    /// The chip clock was put later by this share of a chip.
    void noteClockShift(float share, float swing);
    /// From 0, where each chip is decided alone, to 1.
    float trust() const;

private:
    float balance() const;
    void measureFit(std::size_t tone, Complex fit);

    PhaseTrellis m_trellis;
    float m_chips = 0;
    float m_memory = 0;
    std::array<float, 2> m_toneLevels{};
    std::array<float, 2> m_toneChips{};
    /// Variances in one chip, in square radians. A transmitter starts out as unsteady.
    float m_noise = 0.1F;
    float m_wander = 0.1F;

    /// The higher tone leads by this, and the lower one lags: for an error of the clock, and after an echo.
    float m_toneOffset = 0;
    /// By how much an error of the deviation, and one of that offset, would turn the newest chip against the past.
    float m_deviationLever = 0;
    float m_offsetLever = 0;
    float m_deviationEvidence = 8;
};

} // namespace bridge::wmbus::sdr

#pragma once

#include "wmbus/sdr/phase_follower.h"

#include <optional>

namespace bridge::wmbus::sdr {

/// Follows one transmitter. It sums each chip against both tones, which is the matched filter, and from
/// its own decisions keeps correcting the chip clock and the two frequencies.
class ChipSlicer {
public:
    /// How strongly a timing error moves the clock's phase, and its rate.
    struct ClockGains {
        float phase;
        float rate;
    };

    /// Positive for a 1, and about 1 in size for a clean chip.
    struct Chips {
        float newest;
        /// The one `delay()` before, with all that its neighbours tell of it.
        float earlier;
    };

    ChipSlicer(const Transmitter& transmitter, ClockGains gains);

    /// Nothing, until the samples of the next chip have come.
    std::optional<Chips> next(const Baseband& samples);

    int delay() const { return m_phase ? PhaseTrellis::Delay : 0; }
    /// For a strong signal, which gains nothing by its phase.
    void decideEachChipAlone() { m_phase.reset(); }
    void setGains(ClockGains gains) { m_gains = gains; }
    /// For a transmitter whose clock is better than our estimate of it.
    void assumeChipLength(double samplesInChip, double ifWithin);
    Position position() const { return m_position; }
    /// The signal's amplitude, where 1 is full scale.
    float amplitude() const { return m_level / m_chipLength; }

private:
    TonePair integrate(const Baseband& samples, float length);
    TonePair turnsToHere(float shift);
    PhaseTrellis::Step followPhase(TonePair sums);
    float swing() const { return (m_tones[1] - m_tones[0]) / 2 * m_chipLength; }
    void followClock(bool isHigh, TonePair aroundEdge);
    void followTones();

    Position m_position;
    float m_fraction;
    float m_chipLength;
    float m_shortestChip;
    float m_longestChip;
    float m_clockShift = 0;
    ClockGains m_gains;

    std::array<float, 2> m_tones;
    TonePair m_oscillators{{1, 0, 1, 0}};
    TonePair m_steps;
    /// How far each tone has turned between the halves of its chips, and in how many chips.
    std::array<Complex, 2> m_drift{};
    std::array<float, 2> m_driftChips{};
    std::array<float, 2> m_toneChips{};

    TonePair m_lastHalf{};
    bool m_wasHigh = false;
    std::optional<PhaseFollower> m_phase = PhaseFollower();
    float m_carrierPhase = 0;
    float m_level = 0;
    int m_chips = 0;
};

} // namespace bridge::wmbus::sdr

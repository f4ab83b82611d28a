#pragma once

#include "wmbus/sdr/samples.h"

#include <array>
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

    ChipSlicer(const Transmitter& transmitter, ClockGains gains);

    /// Positive for a 1, and about 1 in size for a clean chip. Nothing, until its samples have come.
    std::optional<float> next(const Baseband& samples);

    void setGains(ClockGains gains) { m_gains = gains; }
    /// For a transmitter whose clock is better than our estimate of it.
    void assumeChipLength(double samplesInChip, double ifWithin);
    Position position() const { return m_position; }
    /// The signal's amplitude, where 1 is full scale.
    float amplitude() const { return m_level / m_chipLength; }

private:
    /// For the lower tone and the higher.
    using Pair = std::array<Complex, 2>;

    Pair integrate(const Baseband& samples, float length);
    void followClock(float chip, const Pair& aroundEdge);
    void followTones();

    Position m_position;
    float m_fraction;
    float m_chipLength;
    float m_shortestChip;
    float m_longestChip;
    float m_clockShift = 0;
    ClockGains m_gains;

    std::array<double, 2> m_tones;
    Pair m_oscillators{1.0F, 1.0F};
    Pair m_steps;
    /// How far each tone has turned between the halves of its chips, and in how many chips.
    Pair m_drift{};
    std::array<float, 2> m_driftChips{};
    std::array<float, 2> m_toneChips{};

    Pair m_lastHalf{};
    float m_lastChip = 0;
    float m_level = 0;
    int m_chips = 0;
};

} // namespace bridge::wmbus::sdr

#include "wmbus/sdr/chip_slicer.h"

#include <algorithm>
#include <utility>

namespace bridge::wmbus::sdr {
namespace {

float size(Complex value)
{
    return std::sqrt(power(value));
}

} // namespace

ChipSlicer::ChipSlicer(const Transmitter& transmitter, ClockGains gains)
    : m_position(transmitter.start), m_fraction(static_cast<float>(transmitter.startFraction)),
      m_chipLength(static_cast<float>(transmitter.samplesInChip)), m_shortestChip(0.75F * m_chipLength),
      m_longestChip(1.3F * m_chipLength),
      m_gains(gains), m_tones{transmitter.carrier - transmitter.deviation, transmitter.carrier + transmitter.deviation},
      m_steps{turn(-m_tones[0]), turn(-m_tones[1])}
{
}

void ChipSlicer::assumeChipLength(double samplesInChip, double ifWithin)
{
    if (std::abs(m_chipLength / samplesInChip - 1) < ifWithin)
        m_chipLength = static_cast<float>(samplesInChip);
}

ChipSlicer::Pair ChipSlicer::integrate(const Baseband& samples, float length)
{
    Pair sums{};
    while (length > 0) {
        const float share = std::min(length, 1 - m_fraction);
        const Complex sample = share * samples.at(m_position);
        sums[0] += sample * m_oscillators[0];
        sums[1] += sample * m_oscillators[1];
        if (share == length && share < 1 - m_fraction) {
            m_fraction += share;
            break;
        }
        length -= share;
        m_fraction = 0;
        ++m_position;
        m_oscillators[0] *= m_steps[0];
        m_oscillators[1] *= m_steps[1];
    }
    return sums;
}

std::optional<float> ChipSlicer::next(const Baseband& samples)
{
    constexpr int ChipsInLevel = 32;
    constexpr int ChipsBetweenRetuning = 8;
    if (m_position + static_cast<Position>(2 * m_chipLength) + 2 >= samples.end())
        return std::nullopt;
    const Pair first = integrate(samples, m_chipLength / 2 + std::exchange(m_clockShift, 0));
    const Pair second = integrate(samples, m_chipLength / 2);
    const float low = size(first[0] + second[0]);
    const float high = size(first[1] + second[1]);
    m_level += (std::max(low, high) - m_level) / static_cast<float>(std::min(++m_chips, ChipsInLevel));
    const float chip = m_level > 0 ? (high - low) / m_level : 0;

    followClock(chip, {m_lastHalf[0] + first[0], m_lastHalf[1] + first[1]});
    const std::size_t tone = chip > 0 ? 1 : 0;
    m_drift[tone] += second[tone] * std::conj(first[tone]);
    ++m_driftChips[tone];
    if (m_chips % ChipsBetweenRetuning == 0)
        followTones();
    m_lastHalf = second;
    m_lastChip = chip;
    return chip;
}

/// A window around the edge between two different chips holds both tones equally, if the clock is right.
void ChipSlicer::followClock(float chip, const Pair& aroundEdge)
{
    if (chip * m_lastChip >= 0)
        return;
    const float imbalance = std::clamp((size(aroundEdge[1]) - size(aroundEdge[0])) / m_level, -1.0F, 1.0F);
    const float early = (chip < 0 ? imbalance : -imbalance) * m_chipLength;
    m_clockShift = m_gains.phase * early;
    m_chipLength = std::clamp(m_chipLength + m_gains.rate * early, m_shortestChip, m_longestChip);
}

void ChipSlicer::followTones()
{
    // The preamble's estimate counts as a few chips; after that, the latest ones are averaged.
    constexpr float ChipsInFirstEstimate = 12;
    constexpr float MostChipsAveraged = 100;
    for (std::size_t tone = 0; tone < 2; ++tone) {
        const float chips = std::exchange(m_driftChips[tone], 0);
        m_toneChips[tone] = std::min(m_toneChips[tone] + chips, MostChipsAveraged);
        const float weight = chips / (ChipsInFirstEstimate + m_toneChips[tone]);
        m_tones[tone] += weight * std::arg(std::exchange(m_drift[tone], {})) / (m_chipLength / 2);
        m_steps[tone] = turn(-m_tones[tone]);
        m_oscillators[tone] /= size(m_oscillators[tone]);
    }
}

} // namespace bridge::wmbus::sdr

#include "wmbus/sdr/chip_slicer.h"

#include <algorithm>
#include <utility>

namespace bridge::wmbus::sdr {

ChipSlicer::ChipSlicer(const Transmitter& transmitter, ClockGains gains)
    : m_position(transmitter.start), m_fraction(static_cast<float>(transmitter.startFraction)),
      m_chipLength(static_cast<float>(transmitter.samplesInChip)), m_shortestChip(0.75F * m_chipLength),
      m_longestChip(1.3F * m_chipLength),
      m_gains(gains), m_tones{static_cast<float>(transmitter.carrier - transmitter.deviation),
                              static_cast<float>(transmitter.carrier + transmitter.deviation)},
      m_steps(turns(-m_tones[0], -m_tones[1]))
{
}

void ChipSlicer::assumeChipLength(double samplesInChip, double ifWithin)
{
    if (std::abs(m_chipLength / samplesInChip - 1) < ifWithin)
        m_chipLength = static_cast<float>(samplesInChip);
}

/// `next` has seen to it that the samples are there.
inline TonePair ChipSlicer::integrate(const Baseband& samples, float length)
{
    const float end = m_fraction + length;
    const auto whole = static_cast<Position>(end);
    const float* real = &samples.real[m_position - samples.first];
    const float* imaginary = &samples.imaginary[m_position - samples.first];
    // Whole samples, less the share of the first that is spent, and with the share of the last that is due.
    TonePair oscillators = m_oscillators;
    TonePair ofReal = oscillators * (real[0] * -m_fraction);
    TonePair ofImaginary = oscillators * (imaginary[0] * -m_fraction);
    for (Position index = 0; index < whole; ++index) {
        ofReal = ofReal + oscillators * real[index];
        ofImaginary = ofImaginary + oscillators * imaginary[index];
        oscillators = oscillators * m_steps;
    }
    m_position += whole;
    m_fraction = end - static_cast<float>(whole);
    m_oscillators = oscillators;
    ofReal = ofReal + oscillators * (real[whole] * m_fraction);
    ofImaginary = ofImaginary + oscillators * (imaginary[whole] * m_fraction);
    return ofReal + ofImaginary.timesI();
}

/// In the middle of a chip: what takes the oscillators' phase and the carrier's out of its sums.
TonePair ChipSlicer::turnsToHere(float shift)
{
    constexpr auto Circle = static_cast<float>(2 * Pi);
    m_carrierPhase += (m_tones[0] + m_tones[1]) / 2 * (m_chipLength + shift);
    m_carrierPhase -= Circle * std::trunc(m_carrierPhase / Circle);
    const auto angleOf = [&](std::size_t tone) { return m_tones[tone] * (m_fraction - 0.5F) - m_carrierPhase; };
    return m_oscillators.conjugate() * turns(angleOf(0), angleOf(1));
}

std::optional<ChipSlicer::Chips> ChipSlicer::next(const Baseband& samples)
{
    constexpr int ChipsInLevel = 32;
    constexpr int ChipsBetweenRetuning = 8;
    if (m_position + static_cast<Position>(2 * m_chipLength) + 2 >= samples.end())
        return std::nullopt;
    const float shift = std::exchange(m_clockShift, 0);
    const TonePair first = integrate(samples, m_chipLength / 2 + shift);
    const TonePair toHere = m_phase ? turnsToHere(shift) : TonePair();
    const TonePair second = integrate(samples, m_chipLength / 2);
    const TonePair sums = first + second;
    const auto [low, high] = sums.sizes();
    m_level += (std::max({low, high, 1e-9F}) - m_level) / static_cast<float>(std::min(++m_chips, ChipsInLevel));

    const float newest = (high - low) / m_level;
    // A pulse of interference leaves a large chip that is no surer for it. Noise would often look the same.
    constexpr float AfterPulse = 1e-4F;
    const bool wasHit = std::max(low, high) > 2 * m_level || std::min(low, high) > m_level;
    const float weighed = wasHit ? AfterPulse * newest : newest;
    const PhaseTrellis::Step step =
        m_phase ? followPhase(sums * toHere) : PhaseTrellis::Step{weighed, newest > 0, m_wasHigh};
    if (step.isHigh != step.wasHigh)
        followClock(step.isHigh, m_lastHalf + first);
    const std::size_t tone = step.isHigh ? 1 : 0;
    m_drift[tone] += (second * first.conjugate())[tone];
    ++m_driftChips[tone];
    if (m_chips % ChipsBetweenRetuning == 0)
        followTones();
    m_lastHalf = second;
    m_wasHigh = step.isHigh;
    return Chips{newest, step.decided};
}

PhaseTrellis::Step ChipSlicer::followPhase(TonePair sums)
{
    const auto [step, carrier, deviation] = m_phase->follow(sums, swing(), m_level);
    m_tones[0] += (carrier - deviation) / m_chipLength;
    m_tones[1] += (carrier + deviation) / m_chipLength;
    return step;
}

/// A window around the edge between two different chips holds both tones equally, if the clock is right.
void ChipSlicer::followClock(bool isHigh, TonePair aroundEdge)
{
    const auto [low, high] = aroundEdge.sizes();
    const float imbalance = std::clamp((high - low) / m_level, -1.0F, 1.0F);
    const float early = (isHigh ? -imbalance : imbalance) * m_chipLength;
    m_clockShift = m_gains.phase * early;
    m_chipLength = std::clamp(m_chipLength + m_gains.rate * early, m_shortestChip, m_longestChip);
    if (m_phase)
        m_phase->noteClockShift(m_clockShift / m_chipLength, swing());
}

void ChipSlicer::followTones()
{
    // The preamble's estimate counts as a few chips; after that, the latest ones are averaged.
    constexpr float ChipsInFirstEstimate = 12;
    constexpr float MostChipsAveraged = 100;
    // Where the phase can be followed from chip to chip, it tells the frequencies far better.
    const float share = m_phase ? 1 - 0.85F * m_phase->trust() : 1;
    for (std::size_t tone = 0; tone < 2; ++tone) {
        const float chips = std::exchange(m_driftChips[tone], 0);
        m_toneChips[tone] = std::min(m_toneChips[tone] + chips, MostChipsAveraged);
        const float weight = share * chips / (ChipsInFirstEstimate + m_toneChips[tone]);
        m_tones[tone] += weight * std::arg(std::exchange(m_drift[tone], {})) / (m_chipLength / 2);
    }
    m_steps = turns(-m_tones[0], -m_tones[1]);
    const auto [low, high] = m_oscillators.sizes();
    m_oscillators.parts /= Lanes{low, low, high, high};
}

} // namespace bridge::wmbus::sdr

#include "wmbus/sdr/phase_follower.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

/// The steady state of a Kalman filter for a phase that wanders at random.
float memoryFor(float wander, float noise)
{
    // Leaning towards the phase gains more on weak signals than it loses on unsteady ones.
    constexpr float Boldness = 0.7F;
    constexpr float LeastRatio = 0.07F;
    // With less noise than this, chips that are decided alone have no errors, whatever the phase does.
    constexpr float HarmlessNoise = 0.015F;
    const float need = std::clamp(noise / HarmlessNoise - 1, 0.0F, 1.0F);
    const float ratio = std::clamp(Boldness * wander / (noise + 1e-6F), LeastRatio, 100.0F);
    return need * (1 + ratio / 2 - std::sqrt(ratio + ratio * ratio / 4));
}

} // namespace

float PhaseFollower::trust() const
{
    constexpr float FullyTrustedMemory = 0.7F;
    return std::min(1.0F, m_memory / FullyTrustedMemory);
}

/// An echo can all but cancel one tone, whose phase is then worthless. From 0 to 1, and 0 until both are known.
float PhaseFollower::balance() const
{
    constexpr float FewestChips = 6;
    constexpr float Worthless = 0.7F;
    constexpr float Even = 0.9F;
    const auto [weaker, stronger] = std::ranges::minmax(m_toneLevels);
    if (std::ranges::min(m_toneChips) < FewestChips)
        return 0;
    return std::clamp((weaker / (stronger + 1e-6F) - Worthless) / (Even - Worthless), 0.0F, 1.0F);
}

void PhaseFollower::noteClockShift(float share, float swing)
{
    // Not all of it, for part of each shift only makes up for the chip rate.
    constexpr float LastingPart = 0.7F;
    m_toneOffset += LastingPart * share * swing;
}

PhaseFollower::Step PhaseFollower::follow(TonePair sums, float swing, float level)
{
    // Each loop starts fast, as an average of all that it has seen, and then stays at its least gain.
    constexpr float LeastGain = 0.01F;
    constexpr float OffsetGain = 0.025F;
    m_memory = std::max(memoryFor(m_wander, m_noise) * balance(), 1e-3F);
    const PhaseTrellis::Step step =
        m_trellis.advance(sums * turns(m_toneOffset, -m_toneOffset) * (1 / level), turns(swing, swing)[0], m_memory);
    measureFit(step.isHigh ? 1 : 0, step.fit);

    const float now = step.isHigh ? 1 : -1;
    const float before = step.wasHigh ? 1 : -1;
    const float error = std::clamp(step.fit.imag(), -1.0F, 1.0F);
    m_deviationLever = m_memory * m_deviationLever + (now + before) / 2;
    m_offsetLever = m_memory * m_offsetLever + now - before;
    m_deviationEvidence = std::min(m_deviationEvidence + m_deviationLever * m_deviationLever, 1 / LeastGain);
    m_toneOffset += OffsetGain * error * m_offsetLever;
    const float carrierGain = std::max(LeastGain, 3 / (++m_chips + 9));
    return {step, trust() * error * carrierGain, trust() * error * m_deviationLever / m_deviationEvidence};
}

/// Noise moves a sum as much along itself as across. What moves it more across is the phase's own.
void PhaseFollower::measureFit(std::size_t tone, Complex fit)
{
    constexpr float ChipsInToneLevel = 16;
    constexpr float ChipsInFirstGuess = 8;
    constexpr float MostChipsInVariance = 48;
    const float length = size(fit);
    m_toneChips[tone] = std::min(m_toneChips[tone] + 1, ChipsInToneLevel);
    m_toneLevels[tone] += (length - m_toneLevels[tone]) / m_toneChips[tone];
    const float along = length - m_toneLevels[tone];
    const float across = 2 * (length - fit.real());
    const float averaged = std::min(m_chips + ChipsInFirstGuess, MostChipsInVariance);
    m_noise += (along * along - m_noise) / averaged;
    m_wander += ((across - 2 * m_noise / (1 + m_memory)) * (1 - m_memory * m_memory) - m_wander) / averaged;
}

} // namespace bridge::wmbus::sdr

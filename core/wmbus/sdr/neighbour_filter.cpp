#include "wmbus/sdr/neighbour_filter.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

constexpr std::size_t MiddleBin = Spectrum::Size / 2;

std::size_t binsIn(double hertz, double sampleRate)
{
    return static_cast<std::size_t>(std::lround(hertz / sampleRate * Spectrum::Size));
}

/// Of at least four.
float strongestOf(std::span<const float> powers)
{
    Lanes strongest = lanesAt(powers.last(LaneCount).data());
    for (std::size_t bin = 0; bin + LaneCount < powers.size(); bin += LaneCount)
        strongest = larger(strongest, lanesAt(powers.data() + bin));
    return largestOf(strongest);
}

} // namespace

// A meter that is further off than the furthest reach is left to the listener without a filter.
NeighbourFilter::NeighbourFilter(double sampleRate)
    : m_usualReach(binsIn(85e3, sampleRate)), m_furthestReach(binsIn(140e3, sampleRate))
{
}

void NeighbourFilter::restartAt(Position position)
{
    m_output = {position};
    m_overlap = {};
}

void NeighbourFilter::forgetUnsteadyTones()
{
    for (std::size_t bin = 0; bin < Spectrum::Size; ++bin)
        m_loudSteps[bin] = m_hasSteadyTones && m_unsteady[bin] == 0 ? m_loudSteps[bin] : 0;
}

void NeighbourFilter::advance(const Baseband& input, float noisePower, bool learns)
{
    constexpr float LoudOverNoise = 15;
    Spectrum spectrum(input, m_output.end());
    if (learns)
        learnSteadyTones(spectrum.powers(), LoudOverNoise * noisePower);
    if (m_hasSteadyTones)
        spectrum.keep(m_unsteady);
    if (cutBesideTones(spectrum, LoudOverNoise * noisePower) || m_hasSteadyTones)
        m_lastCut = m_output.end();
    spectrum.moveTo(m_output, m_overlap);
}

/// A meter has one tone within the usual reach, so a peak outside that is much stronger is not its other tone.
bool NeighbourFilter::cutBesideTones(Spectrum& spectrum, float loud) const
{
    constexpr float OverMetersTone = 1.5F;
    constexpr float MattersBesideTone = 0.1F;
    constexpr std::size_t BinsInSkirt = 4;
    const Spectrum::Powers& powers = spectrum.powers();
    const float tone = strongestOf(std::span(powers).subspan(MiddleBin - m_usualReach, 2 * m_usualReach + 1));
    const float nearLimit = std::max(loud, tone * OverMetersTone);
    const float farLimit = std::max(loud, tone * MattersBesideTone);
    bool hasCut = strongestOf(std::span(powers).first(MiddleBin - m_furthestReach)) > farLimit ||
                  strongestOf(std::span(powers).subspan(MiddleBin + m_furthestReach + 1)) > farLimit;
    const auto edgeOn = [&](int side) {
        for (std::size_t reach = m_usualReach + 1; reach < m_furthestReach + BinsInSkirt; ++reach) {
            if (powers[MiddleBin + side * reach] > (reach > m_furthestReach ? farLimit : nearLimit)) {
                hasCut = true;
                return MiddleBin + side * (reach - BinsInSkirt);
            }
        }
        return MiddleBin + side * m_furthestReach;
    };
    spectrum.keepBetween(edgeOn(-1), edgeOn(1));
    return hasCut;
}

void NeighbourFilter::learnSteadyTones(const Spectrum::Powers& powers, float loud)
{
    // About 2.5 ms, which is longer than it takes to find a preamble.
    constexpr float StepsToBeSteady = 16;
    constexpr float WeakestBesideStrongest = 0.02F;
    for (std::size_t bin = 1; bin + 1 < Spectrum::Size; ++bin)
        m_loudSteps[bin] += powers[bin - 1] + powers[bin] + powers[bin + 1] > loud ? 1.0F : -1.0F;
    // The usual power of the bins that have been loud for long enough.
    Spectrum::Powers lasting;
    for (std::size_t bin = 0; bin < Spectrum::Size; bin += LaneCount) {
        const Lanes steps = larger(lanesAt(&m_loudSteps[bin]), Lanes{});
        Lanes usual = lanesAt(&m_usualPowers[bin]);
        usual += (lanesAt(&powers[bin]) - usual) / StepsToBeSteady;
        putLanes(&m_loudSteps[bin], steps > 2 * StepsToBeSteady ? 2 * StepsToBeSteady : steps);
        putLanes(&m_usualPowers[bin], usual);
        putLanes(&lasting[bin], steps >= StepsToBeSteady ? usual : 0);
    }
    const float strongest = strongestOf(lasting);
    const float weakest = WeakestBesideStrongest * strongest;
    m_hasSteadyTones = strongest > 0;
    for (std::size_t bin = 0; bin < Spectrum::Size; ++bin)
        m_unsteady[bin] = lasting[bin] > weakest ? 0.0F : 1.0F;
}

} // namespace bridge::wmbus::sdr

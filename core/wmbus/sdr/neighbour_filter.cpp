#include "wmbus/sdr/neighbour_filter.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

constexpr std::size_t MiddleBin = Spectrum::Size / 2;

std::size_t binsIn(double hertz, double sampleRate)
{
    return static_cast<std::size_t>(std::lround(hertz / sampleRate * Spectrum::Size));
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
    m_real = m_imaginary = {};
}

void NeighbourFilter::forgetUnsteadyTones()
{
    for (std::size_t bin = 0; bin < Spectrum::Size; ++bin)
        m_loudSteps[bin] = m_steady[bin] ? m_loudSteps[bin] : 0;
}

void NeighbourFilter::advance(const Baseband& input, float noisePower, bool learns)
{
    constexpr float LoudOverNoise = 15;
    Spectrum spectrum(input, m_output.end());
    if (learns)
        learnSteadyTones(spectrum.powers(), LoudOverNoise * noisePower);
    for (std::size_t bin = 0; bin < Spectrum::Size && m_steady.any(); ++bin)
        if (m_steady[bin])
            spectrum.remove(bin);
    if (cutBesideTones(spectrum, LoudOverNoise * noisePower) || m_steady.any())
        m_lastCut = m_output.end();

    spectrum.addTo(m_real, m_imaginary);
    for (const auto& [part, done] : {std::pair{&m_real, &m_output.real}, {&m_imaginary, &m_output.imaginary}}) {
        done->insert(done->end(), part->begin(), part->begin() + Step);
        std::fill(std::shift_left(part->begin(), part->end(), Step), part->end(), 0.0F);
    }
}

/// A meter has one tone within the usual reach, so a peak outside that is much stronger is not its other tone.
bool NeighbourFilter::cutBesideTones(Spectrum& spectrum, float loud) const
{
    constexpr float OverMetersTone = 1.5F;
    constexpr float MattersBesideTone = 0.1F;
    constexpr std::size_t BinsInSkirt = 4;
    const Spectrum::Powers& powers = spectrum.powers();
    const float tone = std::ranges::max(std::span(powers).subspan(MiddleBin - m_usualReach, 2 * m_usualReach + 1));
    bool hasCut = false;
    for (const int side : {-1, 1}) {
        const auto binAt = [&](std::size_t reach) { return (MiddleBin + side * reach) % Spectrum::Size; };
        std::size_t reach = m_usualReach + 1;
        const auto isNeighbour = [&] {
            return powers[binAt(reach)] >
                   std::max(loud, tone * (reach > m_furthestReach ? MattersBesideTone : OverMetersTone));
        };
        while (reach <= MiddleBin && !isNeighbour())
            ++reach;
        hasCut = hasCut || reach <= MiddleBin;
        for (reach = std::min(reach - BinsInSkirt, m_furthestReach); reach <= MiddleBin; ++reach)
            spectrum.remove(binAt(reach));
    }
    return hasCut;
}

void NeighbourFilter::learnSteadyTones(const Spectrum::Powers& powers, float loud)
{
    // About 2.5 ms, which is longer than it takes to find a preamble.
    constexpr int StepsToBeSteady = 16;
    constexpr float WeakestBesideStrongest = 0.02F;
    float strongest = 0;
    for (std::size_t bin = 1; bin + 1 < Spectrum::Size; ++bin) {
        const bool isLoud = powers[bin - 1] + powers[bin] + powers[bin + 1] > loud;
        m_loudSteps[bin] = std::clamp(m_loudSteps[bin] + (isLoud ? 1 : -1), 0, 2 * StepsToBeSteady);
        m_usualPowers[bin] += (powers[bin] - m_usualPowers[bin]) / StepsToBeSteady;
        if (m_loudSteps[bin] >= StepsToBeSteady)
            strongest = std::max(strongest, m_usualPowers[bin]);
    }
    for (std::size_t bin = 0; bin < Spectrum::Size; ++bin)
        m_steady[bin] = m_loudSteps[bin] >= StepsToBeSteady && m_usualPowers[bin] > WeakestBesideStrongest * strongest;
}

} // namespace bridge::wmbus::sdr

#include "wmbus/sdr/phase_trellis.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

Lanes sizes(Lanes real, Lanes imaginary)
{
    const Lanes powers = real * real + imaginary * imaginary;
    return Lanes{std::sqrt(powers[0]), std::sqrt(powers[1]), std::sqrt(powers[2]), std::sqrt(powers[3])};
}

/// The branches whose oldest chip is `Oldest`.
template <int Oldest>
Lanes endingIn(const std::array<Lanes, 4>& branches, std::size_t newest)
{
    return __builtin_shufflevector(branches[2 * newest], branches[2 * newest + 1], Oldest, Oldest + 2, Oldest + 4,
                                   Oldest + 6);
}

} // namespace

PhaseTrellis::Step PhaseTrellis::advance(TonePair sums, Complex swing, float memory)
{
    // From the middle of one chip to that of the next, two that differ leave the phase where it was.
    const std::array<Complex, 4> turns{memory * std::conj(swing), memory, memory, memory * swing};
    std::array<Lanes, 4> score;
    std::array<Lanes, 4> real;
    std::array<Lanes, 4> imaginary;
    for (std::size_t pair = 0; pair < turns.size(); ++pair) {
        const std::size_t before = pair % 2;
        const Lanes expectedReal = m_real[before] * turns[pair].real() - m_imaginary[before] * turns[pair].imag();
        const Lanes expectedImaginary = m_real[before] * turns[pair].imag() + m_imaginary[before] * turns[pair].real();
        real[pair] = expectedReal + sums[pair / 2].real();
        imaginary[pair] = expectedImaginary + sums[pair / 2].imag();
        score[pair] = m_score[before] + sizes(real[pair], imaginary[pair]) - sizes(expectedReal, expectedImaginary);
    }

    const float bestWithZero = largestOf(larger(endingIn<0>(score, 0), endingIn<0>(score, 1)));
    const float bestWithOne = largestOf(larger(endingIn<1>(score, 0), endingIn<1>(score, 1)));
    const float best = std::max(bestWithZero, bestWithOne);
    for (std::size_t newest = 0; newest < 2; ++newest) {
        const auto oneSurvives = endingIn<1>(score, newest) > endingIn<0>(score, newest);
        const auto survivors = [&](const std::array<Lanes, 4>& branches) {
            return oneSurvives ? endingIn<1>(branches, newest) : endingIn<0>(branches, newest);
        };
        m_score[newest] = survivors(score) - best;
        m_real[newest] = survivors(real);
        m_imaginary[newest] = survivors(imaginary);
    }
    std::size_t pair = 0;
    while (pair + 1 < score.size() && largestOf(score[pair]) < best)
        ++pair;
    const std::size_t lane = laneOf(best, score[pair]);
    const Complex sum = sums[pair / 2];
    const Complex expected = Complex(real[pair][lane], imaginary[pair][lane]) - sum;
    return {.decided = bestWithOne - bestWithZero,
            .isHigh = pair / 2 == 1,
            .wasHigh = pair % 2 == 1,
            .fit = sum * std::conj(expected) / std::max(size(expected), 1e-12F)};
}

} // namespace bridge::wmbus::sdr

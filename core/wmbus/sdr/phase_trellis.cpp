#include "wmbus/sdr/phase_trellis.h"

#include <algorithm>

namespace bridge::wmbus::sdr {

PhaseTrellis::Step PhaseTrellis::advance(const TonePair& sums, Complex swing, float memory)
{
    // From the middle of one chip to that of the next, two that differ leave the phase where it was.
    const std::array<Complex, 4> turns{memory * std::conj(swing), memory, memory, memory * swing};
    std::array<float, 2 * Pasts> score;
    std::array<float, 2 * Pasts> real;
    std::array<float, 2 * Pasts> imaginary;
    for (std::size_t pair = 0; pair < turns.size(); ++pair) {
#pragma omp simd
        for (std::size_t older = 0; older < Pasts / 2; ++older) {
            const std::size_t past = pair % 2 * (Pasts / 2) + older;
            const std::size_t branch = pair * (Pasts / 2) + older;
            const float expectedReal = m_real[past] * turns[pair].real() - m_imaginary[past] * turns[pair].imag();
            const float expectedImaginary = m_real[past] * turns[pair].imag() + m_imaginary[past] * turns[pair].real();
            real[branch] = expectedReal + sums[pair / 2].real();
            imaginary[branch] = expectedImaginary + sums[pair / 2].imag();
            score[branch] = m_score[past] +
                            std::sqrt(real[branch] * real[branch] + imaginary[branch] * imaginary[branch]) -
                            std::sqrt(expectedReal * expectedReal + expectedImaginary * expectedImaginary);
        }
    }

    const auto best = static_cast<std::size_t>(std::ranges::max_element(score) - score.begin());
    std::array<float, 2> bestWithOldest{-1e30F, -1e30F};
    for (std::size_t past = 0; past < Pasts; ++past) {
        bestWithOldest = {std::max(bestWithOldest[0], score[2 * past]),
                          std::max(bestWithOldest[1], score[2 * past + 1])};
        const std::size_t survivor = 2 * past + (score[2 * past + 1] > score[2 * past] ? 1 : 0);
        m_score[past] = score[survivor] - score[best];
        m_real[past] = real[survivor];
        m_imaginary[past] = imaginary[survivor];
    }
    const Complex sum = sums[best / Pasts];
    const Complex expected = Complex(real[best], imaginary[best]) - sum;
    return {.decided = bestWithOldest[1] - bestWithOldest[0],
            .isHigh = best >= Pasts,
            .wasHigh = best % Pasts >= Pasts / 2,
            .fit = sum * std::conj(expected) / std::max(size(expected), 1e-12F)};
}

} // namespace bridge::wmbus::sdr

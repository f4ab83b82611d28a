#pragma once

#include <algorithm>
#include <array>
#include <limits>

namespace bridge::wmbus::phy {

/// Two wrong bits that lie a multiple of 151 apart cancel in the CRC, and format B's blocks are long enough for that.
/// Near the noise, about one such frame in 400 would pass with a wrong value. This tells when one might have.
class CrcBlindSpot {
public:
    /// For each bit of the block in turn.
    void note(float sureness)
    {
        float& least = m_leastSure[m_bits % Period];
        if (m_bits >= Period)
            m_weakestPair = std::min(m_weakestPair, least + sureness);
        least = m_bits++ < Period ? sureness : std::min(least, sureness);
        m_sum += sureness;
        m_sumOfSquares += sureness * sureness;
    }

    bool mayHideErrors(bool isNearNoise) const
    {
        // In Gaussian noise, the log of the odds that a bit is right is 2 * mean * sureness / variance.
        constexpr float LeastLogOdds = 10;
        // A strong signal that is distorted has a variance too, but its wrong bits are only just wrong.
        const float mostOfMean = isNearNoise ? 0.55F : 0.2F;
        const float bits = static_cast<float>(std::max<std::size_t>(m_bits, 1));
        const float mean = m_sum / bits;
        return m_weakestPair < mostOfMean * mean &&
               2 * mean * m_weakestPair < LeastLogOdds * (m_sumOfSquares / bits - mean * mean);
    }

private:
    static constexpr std::size_t Period = 151;

    std::size_t m_bits = 0;
    std::array<float, Period> m_leastSure{};
    float m_weakestPair = std::numeric_limits<float>::infinity();
    float m_sum = 0;
    float m_sumOfSquares = 0;
};

} // namespace bridge::wmbus::phy

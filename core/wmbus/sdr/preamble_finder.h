#pragma once

#include "wmbus/sdr/samples.h"

#include <array>
#include <optional>

namespace bridge::wmbus::sdr {

/// A preamble swings the frequency at half the chip rate. The product of each sample with the one before shows that
/// frequency, so the finder looks for a tone in it. Its strength tells a preamble from noise, its pitch the chip rate,
/// and its phase where the chips begin; the product's mean gives the carrier.
class PreambleFinder {
public:
    /// `rateTolerance` is a share of the chip rate, either way.
    PreambleFinder(double samplesInChip, double rateTolerance);

    /// Reads on, until it finds one or the samples run out.
    std::optional<Transmitter> search(const Baseband& samples);
    void restartAt(Position position);
    /// The oldest sample that it may still point to.
    Position needs() const;
    /// Of one sample, while no one sends.
    float noisePower() const { return m_noiseFloor / static_cast<float>(m_blockSize * BlocksInWindow); }
    void assumeNoise(float powerOfSample)
    {
        m_noiseFloor = powerOfSample * static_cast<float>(m_blockSize * BlocksInWindow);
    }

private:
    /// Six blocks of four chips: the shortest preamble has 30.
    static constexpr std::size_t BlocksInWindow = 6;

    struct Products {
        Complex mean;
        Complex withCosine;
        Complex withSine;
    };
    /// One chip rate in each lane, and what it turns each block by.
    struct RateGuesses {
        std::array<double, LaneCount> samplesInChip{};
        std::array<Lanes, BlocksInWindow> cosines{};
        std::array<Lanes, BlocksInWindow> sines{};
    };
    struct Finding {
        float strength = 0;
        Transmitter transmitter;
        int blocksSince = 0;
    };

    Products measure(const Baseband& samples, Position first) const;
    void followNoise(float windowPower, float windowsAveraged);
    std::optional<Finding> examine(const Baseband& samples);
    std::optional<Finding> findTone(Complex mean, float windowPower) const;

    std::size_t m_blockSize;
    std::vector<float> m_cosine;
    std::vector<float> m_sine;
    std::vector<RateGuesses> m_guesses;
    Position m_next = 0;
    std::array<float, BlocksInWindow> m_powers{};
    std::size_t m_blocksRead = 0;
    /// The oldest first. They are brought up to date only when a loud window needs them.
    std::array<Products, BlocksInWindow> m_products{};
    std::size_t m_blocksMeasured = 0;
    float m_noiseFloor = 0;
    /// Few at the start, when the floor has to rise from nothing.
    float m_loudWindowsAveraged = 8;
    std::optional<Finding> m_best;
};

} // namespace bridge::wmbus::sdr

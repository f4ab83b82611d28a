#include "wmbus/sdr/preamble_finder.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace bridge::wmbus::sdr {

PreambleFinder::PreambleFinder(double samplesInChip, double rateTolerance)
    : m_blockSize(4 * static_cast<std::size_t>(std::lround(samplesInChip)))
{
    const auto length = static_cast<double>(m_blockSize);
    for (std::size_t index = 0; index < m_blockSize; ++index) {
        const Complex tone = turn(Pi / samplesInChip * (static_cast<double>(index) - (length - 1) / 2));
        m_cosine.push_back(tone.real());
        m_sine.push_back(tone.imag());
    }
    // A block is not quite two periods, and the carrier must not leak into the tone.
    const float leak = std::accumulate(m_cosine.begin(), m_cosine.end(), 0.0F) / static_cast<float>(length);
    for (float& value : m_cosine)
        value -= leak;

    constexpr double RateStep = 0.02;
    const auto steps = static_cast<int>(std::lround(rateTolerance / RateStep));
    for (int step = -steps; step <= steps; ++step) {
        RateGuess& guess = m_guesses.emplace_back(RateGuess{samplesInChip / (1 + step * RateStep)});
        for (std::size_t block = 0; block < BlocksInWindow; ++block)
            guess.blockTurns[block] =
                turn(-Pi / guess.samplesInChip * (length * static_cast<double>(block) + (length - 1) / 2));
    }
}

void PreambleFinder::restartAt(Position position)
{
    m_next = position;
    m_blocksRead = 0;
    m_best.reset();
}

Position PreambleFinder::needs() const
{
    return m_best ? m_best->transmitter.start
                  : m_next - static_cast<Position>(m_blockSize * std::min(m_blocksRead, BlocksInWindow));
}

std::optional<Transmitter> PreambleFinder::search(const Baseband& samples)
{
    // The first window to pass holds noise as well. One that lies wholly in the preamble measures better.
    constexpr int BlocksToWaitForBetter = 3;
    constexpr float ClearlyBetter = 1.05F;
    while (m_next + static_cast<Position>(m_blockSize) < samples.end()) {
        m_window[m_blocksRead++ % BlocksInWindow] = {energyOf(samples, m_next, m_blockSize)};
        m_next += static_cast<Position>(m_blockSize);
        const auto finding = m_blocksRead >= BlocksInWindow ? examine(samples) : std::nullopt;
        if (finding && (!m_best || finding->strength > ClearlyBetter * m_best->strength))
            m_best = finding;
        else if (m_best)
            ++m_best->blocksSince;
        if (m_best && m_best->blocksSince == BlocksToWaitForBetter)
            return std::exchange(m_best, std::nullopt)->transmitter;
    }
    return std::nullopt;
}

PreambleFinder::Products PreambleFinder::measure(const Baseband& samples, Position first) const
{
    const float* real = &samples.real[first - samples.first];
    const float* imaginary = &samples.imaginary[first - samples.first];
    const float* cosine = m_cosine.data();
    const float* sine = m_sine.data();
    std::array<std::array<float, 4>, 6> lanes{};
    for (std::size_t start = 0; start < m_blockSize; start += 4) {
#pragma omp simd
        for (std::size_t lane = 0; lane < 4; ++lane) {
            const std::size_t index = start + lane;
            const float along = real[index + 1] * real[index] + imaginary[index + 1] * imaginary[index];
            const float across = imaginary[index + 1] * real[index] - real[index + 1] * imaginary[index];
            lanes[0][lane] += along;
            lanes[1][lane] += across;
            lanes[2][lane] += along * cosine[index];
            lanes[3][lane] += across * cosine[index];
            lanes[4][lane] += along * sine[index];
            lanes[5][lane] += across * sine[index];
        }
    }
    const auto sum = [&](std::size_t row) { return lanes[row][0] + lanes[row][1] + lanes[row][2] + lanes[row][3]; };
    return {{sum(0), sum(1)}, {sum(2), sum(3)}, {sum(4), sum(5)}};
}

void PreambleFinder::followNoise(float windowPower, float windowsAveraged)
{
    // A flat input would take it into the slow denormal numbers.
    m_noiseFloor = std::max(m_noiseFloor + (windowPower - m_noiseFloor) / windowsAveraged, 1e-12F);
}

std::optional<PreambleFinder::Finding> PreambleFinder::examine(const Baseband& samples)
{
    // Most of the time there is only noise, and looking for the tone in it would be most of the work.
    constexpr float AboveTheFloor = 1.25F;
    float windowPower = 0;
    for (const Block& block : m_window)
        windowPower += block.power;
    if (windowPower <= AboveTheFloor * m_noiseFloor) {
        followNoise(windowPower, 32);
        return std::nullopt;
    }

    constexpr float MostOrderInNoise = 0.2F;
    std::array<Products, BlocksInWindow> products;
    Complex mean;
    for (std::size_t index = 0; index < BlocksInWindow; ++index) {
        std::optional<Products>& known = m_window[(m_blocksRead + index) % BlocksInWindow].products;
        if (!known)
            known = measure(samples, m_next - static_cast<Position>((BlocksInWindow - index) * m_blockSize));
        products[index] = *known;
        mean += known->mean;
    }
    if (size(mean) < MostOrderInNoise * windowPower) {
        m_loudWindowsAveraged = std::min(m_loudWindowsAveraged + 1, 512.0F);
        followNoise(windowPower, m_loudWindowsAveraged);
    }
    return power(mean) > 0 ? findTone(products, mean, windowPower) : std::nullopt;
}

std::optional<PreambleFinder::Finding> PreambleFinder::findTone(const std::array<Products, BlocksInWindow>& products,
                                                                Complex mean, float windowPower) const
{
    // Noise alone has a strength of 0.5 on average, and a preamble at 9 dB about 6.
    constexpr float WeakestPreamble = 1.5F;
    // The swing is at right angles to the mean.
    const float meanSize = size(mean);
    const Complex straighten = std::conj(mean) / meanSize;
    std::array<Complex, BlocksInWindow> tones;
    for (std::size_t index = 0; index < BlocksInWindow; ++index) {
        const Products& block = products[index];
        tones[index] = {(block.withCosine * straighten).imag(), -(block.withSine * straighten).imag()};
    }
    Complex tone;
    double samplesInChip = 0;
    for (const RateGuess& guess : m_guesses) {
        const Complex sum = std::inner_product(tones.begin(), tones.end(), guess.blockTurns.begin(), Complex());
        if (power(sum) > power(tone)) {
            tone = sum;
            samplesInChip = guess.samplesInChip;
        }
    }
    const auto windowSize = static_cast<float>(m_blockSize * BlocksInWindow);
    const float strength = power(tone) * windowSize / (windowPower * windowPower);
    if (strength < WeakestPreamble)
        return std::nullopt;

    // The tone peaks in the middle of a 1. A product lies between its two samples, one after the first one's start.
    const double firstEdge = std::fmod((1.5 - std::arg(tone) / Pi) * samplesInChip + 1, samplesInChip);
    constexpr float ToneOfASquareWave = 0.6F;
    return Finding{strength,
                   {.carrier = std::arg(mean),
                    .deviation = std::atan2(size(tone) / ToneOfASquareWave, meanSize),
                    .samplesInChip = samplesInChip,
                    .start = m_next - static_cast<Position>(windowSize) + static_cast<Position>(firstEdge),
                    .startFraction = firstEdge - std::floor(firstEdge)}};
}

} // namespace bridge::wmbus::sdr

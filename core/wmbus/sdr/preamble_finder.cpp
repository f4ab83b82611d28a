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
        const std::size_t lane = (step + steps) % LaneCount;
        RateGuesses& guesses = lane == 0 ? m_guesses.emplace_back() : m_guesses.back();
        guesses.samplesInChip[lane] = samplesInChip / (1 + step * RateStep);
        for (std::size_t block = 0; block < BlocksInWindow; ++block) {
            const Complex blockTurn =
                turn(-Pi / guesses.samplesInChip[lane] * (length * static_cast<double>(block) + (length - 1) / 2));
            guesses.cosines[block][lane] = blockTurn.real();
            guesses.sines[block][lane] = blockTurn.imag();
        }
    }
}

void PreambleFinder::restartAt(Position position)
{
    m_next = position;
    m_blocksRead = m_blocksMeasured = 0;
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
        m_powers[m_blocksRead++ % BlocksInWindow] = energyOf(samples, m_next, m_blockSize);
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
    std::array<Lanes, 6> sums{};
    for (std::size_t index = 0; index < m_blockSize; index += LaneCount) {
        const Lanes nextReal = lanesAt(real + index + 1);
        const Lanes nextImaginary = lanesAt(imaginary + index + 1);
        const Lanes along = nextReal * lanesAt(real + index) + nextImaginary * lanesAt(imaginary + index);
        const Lanes across = nextImaginary * lanesAt(real + index) - nextReal * lanesAt(imaginary + index);
        sums[0] += along;
        sums[1] += across;
        sums[2] += along * lanesAt(cosine + index);
        sums[3] += across * lanesAt(cosine + index);
        sums[4] += along * lanesAt(sine + index);
        sums[5] += across * lanesAt(sine + index);
    }
    return {{sumOf(sums[0]), sumOf(sums[1])}, {sumOf(sums[2]), sumOf(sums[3])}, {sumOf(sums[4]), sumOf(sums[5])}};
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
    const float windowPower = std::accumulate(m_powers.begin() + 1, m_powers.end(), m_powers[0]);
    if (windowPower <= AboveTheFloor * m_noiseFloor) {
        followNoise(windowPower, 32);
        return std::nullopt;
    }

    constexpr float MostOrderInNoise = 0.2F;
    for (std::size_t behind = std::min(m_blocksRead - m_blocksMeasured, BlocksInWindow); behind > 0; --behind) {
        std::shift_left(m_products.begin(), m_products.end(), 1);
        m_products.back() = measure(samples, m_next - static_cast<Position>(behind * m_blockSize));
    }
    m_blocksMeasured = m_blocksRead;
    Complex mean;
    for (const Products& block : m_products)
        mean += block.mean;
    if (size(mean) < MostOrderInNoise * windowPower) {
        m_loudWindowsAveraged = std::min(m_loudWindowsAveraged + 1, 512.0F);
        followNoise(windowPower, m_loudWindowsAveraged);
    }
    return power(mean) > 0 ? findTone(mean, windowPower) : std::nullopt;
}

std::optional<PreambleFinder::Finding> PreambleFinder::findTone(Complex mean, float windowPower) const
{
    // Noise alone has a strength of 0.5 on average, and a preamble at 9 dB about 6.
    constexpr float WeakestPreamble = 1.5F;
    // The swing is at right angles to the mean.
    const float meanSize = size(mean);
    const Complex straighten = std::conj(mean) / meanSize;
    std::array<Complex, BlocksInWindow> tones;
    float energy = 0;
    for (std::size_t index = 0; index < BlocksInWindow; ++index) {
        const Products& block = m_products[index];
        tones[index] = {(block.withCosine * straighten).imag(), -(block.withSine * straighten).imag()};
        energy += power(tones[index]);
    }
    const auto windowSize = static_cast<float>(m_blockSize * BlocksInWindow);
    float strongest = WeakestPreamble * windowPower * windowPower / windowSize;
    // No chip rate can make more of the blocks than this. Beside a carrier, that spares most of the guessing.
    if (BlocksInWindow * energy < strongest)
        return std::nullopt;

    Complex tone;
    double samplesInChip = 0;
    for (const RateGuesses& guesses : m_guesses) {
        Lanes real{};
        Lanes imaginary{};
        for (std::size_t index = 0; index < BlocksInWindow; ++index) {
            real = real + tones[index].real() * guesses.cosines[index] - tones[index].imag() * guesses.sines[index];
            imaginary =
                imaginary + tones[index].real() * guesses.sines[index] + tones[index].imag() * guesses.cosines[index];
        }
        const Lanes powers = real * real + imaginary * imaginary;
        if (largestOf(powers) <= strongest)
            continue;
        strongest = largestOf(powers);
        const std::size_t lane = laneOf(strongest, powers);
        tone = {real[lane], imaginary[lane]};
        samplesInChip = guesses.samplesInChip[lane];
    }
    if (samplesInChip == 0)
        return std::nullopt;
    const float strength = strongest * windowSize / (windowPower * windowPower);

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

#include "wmbus/sdr/tuner.h"

#include "wmbus/sdr/wide_vectors.h"

#include <array>

namespace bridge::wmbus::sdr {
namespace {

constexpr double LowestOutputRate = 375e3;
constexpr std::size_t TapsForEachOutput = 8;
constexpr double TapScale = 16384;
constexpr std::size_t ShiftBlock = 256;

/// With a fixed length, a compiler makes these sums multiply-adds of many 16-bit values: pmaddwd, or NEON's smlal.
template <std::size_t Decimation>
void filter(const std::int16_t* input, const std::int16_t* realTaps, const std::int16_t* imaginaryTaps,
            std::size_t count, float* real, float* imaginary)
{
    constexpr auto ToFullScale = static_cast<float>(1 / (255 * TapScale));
    for (std::size_t out = 0; out < count; ++out, input += 2 * Decimation) {
        std::int32_t realSum = 0;
        std::int32_t imaginarySum = 0;
        for (std::size_t tap = 0; tap < 2 * Decimation * TapsForEachOutput; ++tap) {
            realSum += input[tap] * realTaps[tap];
            imaginarySum += input[tap] * imaginaryTaps[tap];
        }
        real[out] = static_cast<float>(realSum) * ToFullScale;
        imaginary[out] = static_cast<float>(imaginarySum) * ToFullScale;
    }
}

template <std::size_t Decimation>
void filterWidely(const std::int16_t* input, const std::int16_t* realTaps, const std::int16_t* imaginaryTaps,
                  std::size_t count, float* real, float* imaginary)
{
    runWithWidestVectors([=] { filter<Decimation>(input, realTaps, imaginaryTaps, count, real, imaginary); });
}

constexpr std::array FiltersFromTwo{filterWidely<2>, filterWidely<3>, filterWidely<4>, filterWidely<5>,
                                    filterWidely<6>};

} // namespace

Tuner::Tuner(double inputRate, double offsetHz)
    : m_decimation(static_cast<std::size_t>(inputRate / LowestOutputRate)),
      m_outputRate(inputRate / static_cast<double>(m_decimation)), m_shiftInSample(-2 * Pi * offsetHz / m_outputRate)
{
    // A windowed sinc that ends at half the output rate, which leaves the noise white, moved up to the channel.
    const std::size_t count = m_decimation * TapsForEachOutput;
    for (std::size_t index = 0; index < count; ++index) {
        const double time = static_cast<double>(index) - static_cast<double>(count - 1) / 2;
        const double sinc = std::sin(Pi * time / static_cast<double>(m_decimation)) / (Pi * time);
        const double window = 0.54 + 0.46 * std::cos(2 * Pi * time / static_cast<double>(count));
        const Complex tap = static_cast<float>(TapScale * sinc * window) * turn(-2 * Pi * offsetHz / inputRate * time);
        const auto real = static_cast<std::int16_t>(std::lround(tap.real()));
        const auto imaginary = static_cast<std::int16_t>(std::lround(tap.imag()));
        m_realTaps.insert(m_realTaps.end(), {real, static_cast<std::int16_t>(-imaginary)});
        m_imaginaryTaps.insert(m_imaginaryTaps.end(), {imaginary, real});
    }
    for (std::size_t index = 0; index < ShiftBlock; ++index) {
        const Complex shift = turn(m_shiftInSample * static_cast<double>(index));
        m_shiftReal.push_back(shift.real());
        m_shiftImaginary.push_back(shift.imag());
    }
}

void Tuner::process(std::span<const std::int16_t> input, Baseband& output)
{
    m_input.insert(m_input.end(), input.begin(), input.end());
    const std::size_t step = 2 * m_decimation;
    // Whole blocks only, so that the result does not depend on how the input was cut.
    const std::size_t count = m_input.size() < m_realTaps.size()
                                  ? 0
                                  : ((m_input.size() - m_realTaps.size()) / step + 1) / ShiftBlock * ShiftBlock;
    const std::size_t start = output.real.size();
    output.real.resize(start + count);
    output.imaginary.resize(start + count);
    FiltersFromTwo.at(m_decimation - 2)(m_input.data(), m_realTaps.data(), m_imaginaryTaps.data(), count,
                                        output.real.data() + start, output.imaginary.data() + start);
    m_input.erase(m_input.begin(), m_input.begin() + static_cast<std::ptrdiff_t>(count * step));
    runWithWidestVectors([&] {
        for (std::size_t block = start; block < start + count; block += ShiftBlock)
            removeDcAndShift(std::span(output.real).subspan(block, ShiftBlock),
                             std::span(output.imaginary).subspan(block, ShiftBlock));
    });
}

void Tuner::removeDcAndShift(std::span<float> realSpan, std::span<float> imaginarySpan)
{
    // The mean of about 0.2 s, in which loud blocks count little: a transmitter's tone may sit on the spike.
    constexpr float Forgetting = 1 - 1.0F / 300;
    float* real = realSpan.data();
    float* imaginary = imaginarySpan.data();
    float realSum = 0;
    float imaginarySum = 0;
    float energy = 1e-4F;
#pragma omp simd reduction(+ : realSum, imaginarySum, energy)
    for (std::size_t index = 0; index < ShiftBlock; ++index) {
        realSum += real[index];
        imaginarySum += imaginary[index];
        energy += real[index] * real[index] + imaginary[index] * imaginary[index];
    }
    m_dcWeight = Forgetting * m_dcWeight + 1 / energy;
    m_dc += (Complex(realSum, imaginarySum) / float{ShiftBlock} - m_dc) / (energy * m_dcWeight);

    const Complex dc = m_dc;
    const Complex start = turn(m_phase);
    const float* shiftReal = m_shiftReal.data();
    const float* shiftImaginary = m_shiftImaginary.data();
#pragma omp simd
    for (std::size_t index = 0; index < ShiftBlock; ++index) {
        const float cosine = start.real() * shiftReal[index] - start.imag() * shiftImaginary[index];
        const float sine = start.real() * shiftImaginary[index] + start.imag() * shiftReal[index];
        const float inPhase = real[index] - dc.real();
        const float quadrature = imaginary[index] - dc.imag();
        real[index] = inPhase * cosine - quadrature * sine;
        imaginary[index] = inPhase * sine + quadrature * cosine;
    }
    m_phase = std::remainder(m_phase + m_shiftInSample * ShiftBlock, 2 * Pi);
}

} // namespace bridge::wmbus::sdr

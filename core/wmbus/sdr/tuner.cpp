#include "wmbus/sdr/tuner.h"

#include "wmbus/sdr/wide_vectors.h"

namespace bridge::wmbus::sdr {
namespace {

constexpr double LowestOutputRate = 375e3;
constexpr std::size_t ShiftBlock = 256;

} // namespace

Tuner::Tuner(double inputRate, double offsetHz)
    : m_decimation(static_cast<std::size_t>(inputRate / LowestOutputRate)),
      m_filter(m_decimation, offsetHz / inputRate), m_outputRate(inputRate / static_cast<double>(m_decimation)),
      m_shiftInSample(-2 * Pi * offsetHz / m_outputRate)
{
    for (std::size_t index = 0; index < ShiftBlock; ++index) {
        const Complex shift = turn(m_shiftInSample * static_cast<double>(index));
        m_shiftReal.push_back(shift.real());
        m_shiftImaginary.push_back(shift.imag());
    }
}

void Tuner::process(std::span<const std::int16_t> input, Baseband& output)
{
    m_input.insert(m_input.end(), input.begin(), input.end());
    // Whole blocks only, so that the result does not depend on how the input was cut.
    const std::size_t count = m_filter.outputsOf(m_input.size()) / ShiftBlock * ShiftBlock;
    const std::size_t start = output.real.size();
    output.real.resize(start + count);
    output.imaginary.resize(start + count);
    m_filter.run(m_input, std::span(output.real).subspan(start), std::span(output.imaginary).subspan(start));
    m_input.erase(m_input.begin(), m_input.begin() + static_cast<std::ptrdiff_t>(count * 2 * m_decimation));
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

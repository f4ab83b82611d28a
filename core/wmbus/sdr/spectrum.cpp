#include "wmbus/sdr/spectrum.h"

#include "wmbus/sdr/fourier.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

using Part = FourierPart;
constexpr std::size_t Half = Spectrum::Size / 2;

/// Every second sample is negated, on the way in and out, which moves 0 Hz to the middle bin.
const Part& alternatingWindow()
{
    static const Part Window = [] {
        Part window;
        for (std::size_t index = 0; index < Spectrum::Size; ++index)
            window[index] = (index % 2 == 0 ? 0.5F : -0.5F) * (1 - turn(Pi * static_cast<double>(index) / Half).real());
        return window;
    }();
    return Window;
}

} // namespace

Spectrum::Spectrum(const Baseband& samples, Position start)
{
    constexpr float WindowsGain = 0.375F * Size;
    const Part& window = alternatingWindow();
    const float* real = std::span(samples.real).subspan(start - samples.first, Size).data();
    const float* imaginary = std::span(samples.imaginary).subspan(start - samples.first, Size).data();
#pragma omp simd
    for (std::size_t index = 0; index < Size; ++index) {
        m_real[index] = real[index] * window[index];
        m_imaginary[index] = imaginary[index] * window[index];
    }
    fourierTransform(m_real, m_imaginary);
    for (std::size_t bin = 0; bin < Size; ++bin)
        m_powers[bin] = (m_real[bin] * m_real[bin] + m_imaginary[bin] * m_imaginary[bin]) * (1 / WindowsGain);
}

float Spectrum::noisePower() const
{
    constexpr float MedianOfNoise = std::numbers::ln2_v<float>;
    Powers sorted = m_powers;
    std::ranges::nth_element(sorted, sorted.begin() + Half);
    return sorted[Half] / MedianOfNoise;
}

void Spectrum::keep(const Selection& kept)
{
#pragma omp simd
    for (std::size_t bin = 0; bin < Size; ++bin) {
        m_real[bin] *= kept[bin];
        m_imaginary[bin] *= kept[bin];
        m_powers[bin] *= kept[bin];
    }
}

void Spectrum::keepBetween(std::size_t below, std::size_t above)
{
    for (Part* part : {&m_real, &m_imaginary, &m_powers}) {
        std::ranges::fill(std::span(*part).first(below + 1), 0.0F);
        std::ranges::fill(std::span(*part).subspan(above), 0.0F);
    }
}

void Spectrum::moveTo(Baseband& output, Overlap& overlap)
{
    // With the two parts exchanged, the same transform goes backwards.
    fourierTransform(m_imaginary, m_real);
    const auto append = [](Part& part, std::array<float, Half>& carried, std::vector<float>& samples) {
        constexpr Lanes Scale = Lanes{1, -1, 1, -1} / Size;
        for (std::size_t index = 0; index < Half; index += LaneCount) {
            putLanes(&part[index], lanesAt(&carried[index]) + lanesAt(&part[index]) * Scale);
            putLanes(&carried[index], lanesAt(&part[index + Half]) * Scale);
        }
        samples.insert(samples.end(), part.begin(), part.begin() + Half);
    };
    append(m_real, overlap.real, output.real);
    append(m_imaginary, overlap.imaginary, output.imaginary);
}

} // namespace bridge::wmbus::sdr

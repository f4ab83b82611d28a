#include "wmbus/sdr/spectrum.h"

#include <algorithm>

namespace bridge::wmbus::sdr {
namespace {

using Part = std::array<float, Spectrum::Size>;
constexpr std::size_t Half = Spectrum::Size / 2;

struct FourierTables {
    Part window{};
    /// For each stage, what each difference is turned by.
    std::vector<std::array<float, Half>> cosines;
    std::vector<std::array<float, Half>> sines;
    /// Where the transform leaves each of our bins.
    std::array<std::size_t, Spectrum::Size> places{};

    FourierTables()
    {
        for (std::size_t index = 0; index < Spectrum::Size; ++index)
            window[index] = 0.5F - 0.5F * turn(Pi * static_cast<double>(index) / Half).real();
        for (std::size_t run = 1; run <= Half; run *= 2) {
            cosines.emplace_back();
            sines.emplace_back();
            for (std::size_t index = 0; index < Half; ++index) {
                const Complex factor = turn(-Pi * static_cast<double>(index - index % run) / Half);
                cosines.back()[index] = factor.real();
                sines.back()[index] = factor.imag();
            }
        }
        for (std::size_t bin = 0; bin < Spectrum::Size; ++bin)
            for (std::size_t bit = 1; bit <= Half; bit *= 2)
                places[bin] = places[bin] << 1 | (((bin ^ Half) & bit) != 0 ? 1 : 0);
    }
};

const FourierTables& fourierTables()
{
    static const FourierTables Tables;
    return Tables;
}

/// Pease's form, whose stages are all alike and suit vector code. It leaves the frequencies in bit-reversed order.
void transform(Part& real, Part& imaginary)
{
    const FourierTables& tables = fourierTables();
    for (std::size_t stage = 0; stage < tables.sines.size(); ++stage) {
        const Part oldReal = real;
        const Part oldImaginary = imaginary;
        const auto& cosine = tables.cosines[stage];
        const auto& sine = tables.sines[stage];
#pragma omp simd
        for (std::size_t index = 0; index < Half; ++index) {
            const float along = oldReal[index] - oldReal[index + Half];
            const float across = oldImaginary[index] - oldImaginary[index + Half];
            real[2 * index] = oldReal[index] + oldReal[index + Half];
            imaginary[2 * index] = oldImaginary[index] + oldImaginary[index + Half];
            real[2 * index + 1] = along * cosine[index] - across * sine[index];
            imaginary[2 * index + 1] = along * sine[index] + across * cosine[index];
        }
    }
}

} // namespace

Spectrum::Spectrum(const Baseband& samples, Position start)
{
    constexpr float WindowsGain = 0.375F * Size;
    const FourierTables& tables = fourierTables();
    const auto real = std::span(samples.real).subspan(start - samples.first, Size);
    const auto imaginary = std::span(samples.imaginary).subspan(start - samples.first, Size);
    std::ranges::transform(real, tables.window, m_real.begin(), std::multiplies());
    std::ranges::transform(imaginary, tables.window, m_imaginary.begin(), std::multiplies());
    transform(m_real, m_imaginary);
    for (std::size_t bin = 0; bin < Size; ++bin)
        m_powers[bin] = power({m_real[tables.places[bin]], m_imaginary[tables.places[bin]]}) / WindowsGain;
}

float Spectrum::noisePower() const
{
    constexpr float MedianOfNoise = std::numbers::ln2_v<float>;
    Powers sorted = m_powers;
    std::ranges::nth_element(sorted, sorted.begin() + Half);
    return sorted[Half] / MedianOfNoise;
}

void Spectrum::remove(std::size_t bin)
{
    const std::size_t place = fourierTables().places[bin];
    m_real[place] = m_imaginary[place] = m_powers[bin] = 0;
}

void Spectrum::addTo(std::span<float, Size> real, std::span<float, Size> imaginary) const
{
    // With the two parts exchanged, the same transform goes backwards.
    const auto& places = fourierTables().places;
    Part backReal;
    Part backImaginary;
    for (std::size_t index = 0; index < Size; ++index) {
        backReal[index] = m_real[places[index ^ Half]];
        backImaginary[index] = m_imaginary[places[index ^ Half]];
    }
    transform(backImaginary, backReal);
    for (std::size_t index = 0; index < Size; ++index) {
        real[index] += backReal[places[index ^ Half]] / Size;
        imaginary[index] += backImaginary[places[index ^ Half]] / Size;
    }
}

} // namespace bridge::wmbus::sdr

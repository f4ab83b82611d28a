#include "wmbus/sdr/thinning_filter.h"

#include "wmbus/sdr/samples.h"
#include "wmbus/sdr/wide_vectors.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace bridge::wmbus::sdr {
namespace {

constexpr double TapScale = 16384;
constexpr auto ToFullScale = static_cast<float>(1 / (255 * TapScale));

struct FilterJob {
    const std::int16_t* input;
    const std::int16_t* realTaps;
    const std::int16_t* imaginaryTaps;
    std::size_t count;
    float* real;
    float* imaginary;
};

#if defined(__x86_64__)
// NOLINTBEGIN(portability-simd-intrinsics): a compiler adds up each output's lanes alone, which doubles the time.
template <std::size_t Decimation>
[[gnu::target("avx2")]] __m256i productsOf(const std::int16_t* input, const std::int16_t* taps)
{
    static_assert(2 * ThinningFilter::TapsForEachOutput * sizeof(std::int16_t) == sizeof(__m256i));
    __m256i sum = _mm256_setzero_si256();
    for (std::size_t part = 0; part < Decimation; ++part)
        sum =
            _mm256_add_epi32(sum, _mm256_madd_epi16(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(input) + part),
                                                    _mm256_loadu_si256(reinterpret_cast<const __m256i*>(taps) + part)));
    return sum;
}

template <std::size_t Decimation>
[[gnu::target("avx2")]] __m128 fourOutputs(const std::int16_t* input, const std::int16_t* taps)
{
    constexpr std::size_t Step = 2 * Decimation;
    const __m256i sums = _mm256_hadd_epi32(
        _mm256_hadd_epi32(productsOf<Decimation>(input, taps), productsOf<Decimation>(input + Step, taps)),
        _mm256_hadd_epi32(productsOf<Decimation>(input + 2 * Step, taps),
                          productsOf<Decimation>(input + 3 * Step, taps)));
    const __m128i whole = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
    return _mm_mul_ps(_mm_cvtepi32_ps(whole), _mm_set1_ps(ToFullScale));
}

template <std::size_t Decimation>
[[gnu::target("avx2"), gnu::flatten]] void filterWithAvx2(FilterJob job)
{
    for (std::size_t out = 0; out < job.count; out += 4, job.input += 8 * Decimation) {
        const __m128 real = fourOutputs<Decimation>(job.input, job.realTaps);
        const __m128 imaginary = fourOutputs<Decimation>(job.input, job.imaginaryTaps);
        _mm_storeu_ps(job.real + out, real);
        _mm_storeu_ps(job.imaginary + out, imaginary);
    }
}
// NOLINTEND(portability-simd-intrinsics)
#endif

/// With a fixed length, a compiler makes these sums multiply-adds of eight 16-bit values: SSE2's pmaddwd, NEON's smlal.
template <std::size_t Decimation>
void filter(FilterJob job)
{
#if defined(__x86_64__)
    if (hasAvx2())
        return filterWithAvx2<Decimation>(job);
#endif
    for (std::size_t out = 0; out < job.count; ++out, job.input += 2 * Decimation) {
        std::int32_t realSum = 0;
        std::int32_t imaginarySum = 0;
        for (std::size_t tap = 0; tap < 2 * Decimation * ThinningFilter::TapsForEachOutput; ++tap) {
            realSum += job.input[tap] * job.realTaps[tap];
            imaginarySum += job.input[tap] * job.imaginaryTaps[tap];
        }
        job.real[out] = static_cast<float>(realSum) * ToFullScale;
        job.imaginary[out] = static_cast<float>(imaginarySum) * ToFullScale;
    }
}

constexpr std::array FiltersFromTwo{filter<2>, filter<3>, filter<4>, filter<5>, filter<6>};

} // namespace

ThinningFilter::ThinningFilter(std::size_t decimation, double offset) : m_decimation(decimation)
{
    // A windowed sinc that ends at half the output rate, which leaves the noise white, moved up to the channel.
    const std::size_t count = m_decimation * TapsForEachOutput;
    for (std::size_t index = 0; index < count; ++index) {
        const double time = static_cast<double>(index) - static_cast<double>(count - 1) / 2;
        const double sinc = std::sin(Pi * time / static_cast<double>(m_decimation)) / (Pi * time);
        const double window = 0.54 + 0.46 * std::cos(2 * Pi * time / static_cast<double>(count));
        const Complex tap = static_cast<float>(TapScale * sinc * window) * turn(-2 * Pi * offset * time);
        const auto real = static_cast<std::int16_t>(std::lround(tap.real()));
        const auto imaginary = static_cast<std::int16_t>(std::lround(tap.imag()));
        m_realTaps.insert(m_realTaps.end(), {real, static_cast<std::int16_t>(-imaginary)});
        m_imaginaryTaps.insert(m_imaginaryTaps.end(), {imaginary, real});
    }
}

std::size_t ThinningFilter::outputsOf(std::size_t values) const
{
    return values < m_realTaps.size() ? 0 : (values - m_realTaps.size()) / (2 * m_decimation) + 1;
}

void ThinningFilter::run(std::span<const std::int16_t> input, std::span<float> real, std::span<float> imaginary) const
{
    FiltersFromTwo.at(m_decimation - 2)(
        {input.data(), m_realTaps.data(), m_imaginaryTaps.data(), real.size(), real.data(), imaginary.data()});
}

} // namespace bridge::wmbus::sdr

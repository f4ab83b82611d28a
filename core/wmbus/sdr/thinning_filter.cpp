#include "wmbus/sdr/thinning_filter.h"

#include "wmbus/sdr/samples.h"
#include "wmbus/sdr/wide_vectors.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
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
#elif defined(__aarch64__)
/// NEON multiplies only four values at once. The later half of the taps is the conjugate of the earlier in reverse, so
/// the later samples are folded onto the earlier ones first, which halves the products.
template <std::size_t Decimation>
int32x4x2_t foldedProducts(const std::int16_t* input, const FilterJob& job)
{
    constexpr uint8x16_t Reversed{12, 13, 14, 15, 8, 9, 10, 11, 4, 5, 6, 7, 0, 1, 2, 3};
    constexpr int16x8_t Conjugate{1, -1, 1, -1, 1, -1, 1, -1};
    int32x4x2_t sums{};
    for (std::size_t part = 0; part < Decimation; ++part) {
        const int16x8_t early = vld1q_s16(input + 8 * part);
        const int8x16_t late = vreinterpretq_s8_s16(vld1q_s16(input + 8 * (2 * Decimation - 1 - part)));
        const int16x8_t mirrored = vreinterpretq_s16_s8(vqtbl1q_s8(late, Reversed)) * Conjugate;
        const auto add = [part](int32x4_t sum, int16x8_t values, const std::int16_t* allTaps) {
            const int16x8_t taps = vld1q_s16(allTaps + 8 * part);
            const int32x4_t high = part == 0 ? vmull_high_s16(values, taps) : vmlal_high_s16(sum, values, taps);
            return vmlal_s16(high, vget_low_s16(values), vget_low_s16(taps));
        };
        sums = {add(sums.val[0], early + mirrored, job.realTaps),
                add(sums.val[1], early - mirrored, job.imaginaryTaps)};
    }
    return sums;
}

template <std::size_t Decimation>
[[gnu::flatten]] void filterWithNeon(FilterJob job)
{
    for (std::size_t out = 0; out < job.count; out += 4, job.input += 8 * Decimation) {
        const auto sumsOf = [&](std::size_t index) {
            return foldedProducts<Decimation>(job.input + 2 * Decimation * index, job);
        };
        const std::array sums{sumsOf(0), sumsOf(1), sumsOf(2), sumsOf(3)};
        const auto outputs = [&](std::size_t part) {
            return ToFullScale * vcvtq_f32_s32(vpaddq_s32(vpaddq_s32(sums[0].val[part], sums[1].val[part]),
                                                          vpaddq_s32(sums[2].val[part], sums[3].val[part])));
        };
        vst1q_f32(job.real + out, outputs(0));
        vst1q_f32(job.imaginary + out, outputs(1));
    }
}
#endif

/// With a fixed length, a compiler makes these sums multiply-adds of eight 16-bit values, as SSE2's pmaddwd.
template <std::size_t Decimation>
void filter(FilterJob job)
{
#if defined(__x86_64__)
    if (hasAvx2())
        return filterWithAvx2<Decimation>(job);
#elif defined(__aarch64__)
    return filterWithNeon<Decimation>(job);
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

#pragma once

#include "wmbus/sdr/lanes.h"

#include <array>
#include <complex>
#include <numbers>
#include <vector>

/// From an SDR stick's samples to telegrams: `Tuner` cuts a channel out, and a `Listener` reads it. What that one
/// cannot read, `FilteredListener` tries with the neighbours cut out.
namespace bridge::wmbus::sdr {

using Complex = std::complex<float>;
constexpr double Pi = std::numbers::pi;

inline Complex turn(float radians)
{
    return {std::cos(radians), std::sin(radians)};
}
inline Complex turn(double radians)
{
    return {static_cast<float>(std::cos(radians)), static_cast<float>(std::sin(radians))};
}

inline float power(Complex value)
{
    return value.real() * value.real() + value.imag() * value.imag();
}
inline float size(Complex value)
{
    return std::sqrt(power(value));
}

/// A place in a channel's stream, in samples. Sample n lasts from n to n + 1.
using Position = std::int64_t;

/// The latest samples of one channel, where 1 is the converter's full scale. The two parts lie apart, for vector code.
struct Baseband {
    Position first = 0;
    std::vector<float> real;
    std::vector<float> imaginary;

    Position end() const { return first + static_cast<Position>(real.size()); }
    Complex at(Position position) const { return {real[position - first], imaginary[position - first]}; }

    void forgetBefore(Position position)
    {
        real.erase(real.begin(), real.begin() + (position - first));
        imaginary.erase(imaginary.begin(), imaginary.begin() + (position - first));
        first = position;
    }
};

/// `count` is a multiple of four.
inline float energyOf(const Baseband& samples, Position start, std::size_t count)
{
    const float* real = &samples.real[start - samples.first];
    const float* imaginary = &samples.imaginary[start - samples.first];
    Lanes sums{};
    for (std::size_t index = 0; index < count; index += LaneCount)
        sums = sums + lanesAt(real + index) * lanesAt(real + index) +
               lanesAt(imaginary + index) * lanesAt(imaginary + index);
    return sumOf(sums);
}

/// What a preamble tells of its transmitter. Frequencies are in radians a sample.
struct Transmitter {
    double carrier = 0;
    double deviation = 0;
    double samplesInChip = 0;
    /// Where one of its chips begins: so far into that sample.
    Position start = 0;
    double startFraction = 0;
};

} // namespace bridge::wmbus::sdr

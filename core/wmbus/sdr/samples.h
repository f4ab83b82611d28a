#pragma once

#include <complex>
#include <numbers>
#include <vector>

/// From an SDR stick's samples to telegrams: `Tuner` cuts a channel out, `PreambleFinder` watches it,
/// and `ChipSlicer` follows each transmitter that it finds.
namespace bridge::wmbus::sdr {

using Complex = std::complex<float>;
constexpr double Pi = std::numbers::pi;

inline Complex turn(double radians)
{
    return {static_cast<float>(std::cos(radians)), static_cast<float>(std::sin(radians))};
}
inline float power(Complex value)
{
    return value.real() * value.real() + value.imag() * value.imag();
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

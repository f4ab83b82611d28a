#pragma once

#include "wmbus/sdr/samples.h"

namespace bridge::wmbus::sdr {

/// A complex number for the lower tone and one for the higher, in one register.
struct TonePair {
    Lanes parts{};

    Complex operator[](std::size_t tone) const { return {parts[2 * tone], parts[2 * tone + 1]}; }
    TonePair timesI() const { return {__builtin_shufflevector(parts, parts, 1, 0, 3, 2) * Lanes{-1, 1, -1, 1}}; }
    TonePair conjugate() const { return {parts * Lanes{1, -1, 1, -1}}; }
    std::array<float, 2> sizes() const
    {
        const Lanes squares = parts * parts;
        const Lanes powers = squares + __builtin_shufflevector(squares, squares, 1, 0, 3, 2);
        return {std::sqrt(powers[0]), std::sqrt(powers[2])};
    }

    TonePair operator+(TonePair other) const { return {parts + other.parts}; }
    TonePair operator*(float factor) const { return {parts * factor}; }
    TonePair operator*(TonePair other) const
    {
        return {parts * __builtin_shufflevector(other.parts, other.parts, 0, 0, 2, 2) +
                __builtin_shufflevector(parts, parts, 1, 0, 3, 2) *
                    (__builtin_shufflevector(other.parts, other.parts, 1, 1, 3, 3) * Lanes{-1, 1, -1, 1})};
    }
};

/// As `turn`, of two angles. A weak chip needs four of those, and the library takes longer for each than this for both.
inline TonePair turns(float lower, float higher)
{
    constexpr float RoundsToWhole = 0x1.8p23F;
    Lanes circles = Lanes{lower, lower, higher, higher} * static_cast<float>(0.5 / Pi) + Lanes{0.25F, 0, 0.25F, 0};
    circles -= circles + RoundsToWhole - RoundsToWhole;
    // The sine over one circle, fitted by least squares.
    const Lanes squares = circles * circles;
    Lanes sum = squares * -12.2687614F + 41.2036821F;
    for (const float coefficient : {-76.579674F, 81.5961374F, -41.3414193F, 6.28318279F})
        sum = sum * squares + coefficient;
    return {sum * circles};
}

} // namespace bridge::wmbus::sdr

#pragma once

#include "wmbus/sdr/samples.h"

#include <span>

namespace bridge::wmbus::sdr {

/// The frequencies in a third of a millisecond of a channel, under a Hann window.
class Spectrum {
public:
    static constexpr std::size_t Size = 128;
    /// From the lowest frequency to the highest; 0 Hz is at `Size / 2`.
    using Powers = std::array<float, Size>;
    /// 1 for a bin that stays, and 0 for one that goes.
    using Selection = std::array<float, Size>;
    /// The later half of a window, to which the next window is still to be added.
    struct Overlap {
        std::array<float, Size / 2> real{};
        std::array<float, Size / 2> imaginary{};
    };

    Spectrum(const Baseband& samples, Position start);

    /// White noise has the power of one of its samples in each bin.
    const Powers& powers() const { return m_powers; }
    /// What the quieter half of the bins suggests.
    float noisePower() const;
    void keep(const Selection& kept);
    /// These two bins go as well.
    void keepBetween(std::size_t below, std::size_t above);
    /// Back to `Size / 2` samples, which uses it up. Windows that overlap by half add up to what they were made of.
    void moveTo(Baseband& output, Overlap& overlap);

private:
    std::array<float, Size> m_real;
    std::array<float, Size> m_imaginary;
    Powers m_powers;
};

} // namespace bridge::wmbus::sdr

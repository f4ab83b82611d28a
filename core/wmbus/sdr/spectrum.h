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

    Spectrum(const Baseband& samples, Position start);

    /// White noise has the power of one of its samples in each bin.
    const Powers& powers() const { return m_powers; }
    /// What the quieter half of the bins suggests.
    float noisePower() const;
    void remove(std::size_t bin);
    /// Back to samples. Windows that overlap by half add up to what they were made of.
    void addTo(std::span<float, Size> real, std::span<float, Size> imaginary) const;

private:
    std::array<float, Size> m_real;
    std::array<float, Size> m_imaginary;
    Powers m_powers;
};

} // namespace bridge::wmbus::sdr

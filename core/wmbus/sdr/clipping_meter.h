#pragma once

#include <cstdint>
#include <span>

namespace bridge::wmbus::sdr {

/// Counts the samples that reach the end of the converter's range.
class ClippingMeter {
public:
    explicit ClippingMeter(double sampleRate) : m_sampleRate(sampleRate) {}

    /// I and Q in turn, of whole samples, and far less than a second of them. It gives how many are clipped.
    std::uint32_t measure(std::span<const std::int16_t> values);
    /// The last 20 s or so count most.
    double recentShare() const;

private:
    double m_sampleRate;
    double m_recentlyClipped = 0;
    double m_recentlySeen = 0;
};

} // namespace bridge::wmbus::sdr

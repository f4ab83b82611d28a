#pragma once

#include "wmbus/radio/driver.h"

namespace bridge::wmbus::sdr {

/// Counts the samples that reach the end of the converter's range.
class ClippingMeter {
public:
    explicit ClippingMeter(double sampleRate) : m_sampleRate(sampleRate) {}

    /// I and Q in turn, of whole samples, and far less than a second of them.
    void measure(std::span<const std::int16_t> values);
    Clipping clipping() const;

private:
    double m_sampleRate;
    std::uint64_t m_clipped = 0;
    double m_recentlyClipped = 0;
    double m_recentlySeen = 0;
};

} // namespace bridge::wmbus::sdr

#include "wmbus/sdr/clipping_meter.h"

#include "wmbus/sdr/wide_vectors.h"

#include <algorithm>

namespace bridge::wmbus::sdr {

std::uint32_t ClippingMeter::measure(std::span<const std::int16_t> values)
{
    constexpr std::int16_t FullScale = 255;
    constexpr double SecondsRemembered = 20;
    std::uint32_t clipped = 0;
    runWithWidestVectors([&clipped, value = values.data(), count = values.size() / 2] {
        std::int16_t loudest = 0;
#pragma GCC unroll 8 // the loop itself would cost nearly as much as its body
        for (std::size_t index = 0; index < 2 * count; ++index)
            loudest = std::max(loudest, static_cast<std::int16_t>(std::abs(value[index])));
        for (std::size_t index = 0; loudest == FullScale && index < count; ++index)
            clipped += std::max(std::abs(value[2 * index]), std::abs(value[2 * index + 1])) == FullScale ? 1 : 0;
    });
    const double seen = static_cast<double>(values.size()) / 2;
    const double kept = 1 - seen / (SecondsRemembered * m_sampleRate);
    // Not below a hundredth of a sample, where the numbers would turn slow in the end.
    m_recentlyClipped = (m_recentlyClipped > 0.01 ? kept * m_recentlyClipped : 0) + clipped;
    m_recentlySeen = kept * m_recentlySeen + seen;
    return clipped;
}

double ClippingMeter::recentShare() const
{
    // One loud frame just after the start is no reason to lower the gain.
    constexpr double FewestSeconds = 5;
    return m_recentlyClipped / std::max(m_recentlySeen, FewestSeconds * m_sampleRate);
}

} // namespace bridge::wmbus::sdr

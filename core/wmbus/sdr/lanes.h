#pragma once

#include <algorithm>
#include <cstring>

namespace bridge::wmbus::sdr {

/// One register of SSE or NEON, for work that is too short or too tangled for the vectoriser.
using Lanes = float __attribute__((vector_size(16)));
constexpr std::size_t LaneCount = 4;

inline Lanes lanesAt(const float* values)
{
    Lanes lanes;
    std::memcpy(&lanes, values, sizeof lanes);
    return lanes;
}
inline void putLanes(float* values, Lanes lanes)
{
    std::memcpy(values, &lanes, sizeof lanes);
}
inline float sumOf(Lanes lanes)
{
    const Lanes pairs = lanes + __builtin_shufflevector(lanes, lanes, 2, 3, 0, 1);
    return pairs[0] + pairs[1];
}
inline Lanes larger(Lanes one, Lanes other)
{
    return one > other ? one : other;
}
inline float largestOf(Lanes lanes)
{
    const Lanes pairs = larger(lanes, __builtin_shufflevector(lanes, lanes, 2, 3, 0, 1));
    return std::max(pairs[0], pairs[1]);
}

/// The first that holds `value`, or else the last.
inline std::size_t laneOf(float value, Lanes lanes)
{
    std::size_t lane = 0;
    while (lane + 1 < LaneCount && lanes[lane] != value)
        ++lane;
    return lane;
}

} // namespace bridge::wmbus::sdr

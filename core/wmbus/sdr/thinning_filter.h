#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace bridge::wmbus::sdr {

/// Passes one channel of the stick's band, and keeps every `decimation`-th sample. No step costs more.
class ThinningFilter {
public:
    static constexpr std::size_t TapsForEachOutput = 8;

    /// `decimation` is 2 to 6. `offset` is the channel's frequency as a share of the input's rate.
    ThinningFilter(std::size_t decimation, double offset);

    /// So many outputs can be made of so many values of I and Q.
    std::size_t outputsOf(std::size_t values) const;
    /// Fills the two parts, whose size is a multiple of four. An input of 255 gives 1.
    void run(std::span<const std::int16_t> input, std::span<float> real, std::span<float> imaginary) const;

private:
    std::size_t m_decimation;
    /// Two integer filters over I and Q in turn, for the real and the imaginary part of the result.
    std::vector<std::int16_t> m_realTaps;
    std::vector<std::int16_t> m_imaginaryTaps;
};

} // namespace bridge::wmbus::sdr

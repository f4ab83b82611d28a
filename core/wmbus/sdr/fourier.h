#pragma once

#include <array>

namespace bridge::wmbus::sdr {

using FourierPart = std::array<float, 128>;

/// In place and not scaled, with 0 Hz first.
void fourierTransform(FourierPart& real, FourierPart& imaginary);

} // namespace bridge::wmbus::sdr

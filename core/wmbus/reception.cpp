#include "wmbus/reception.h"

#include <array>
#include <cmath>

namespace bridge::wmbus {

std::string_view nameOf(RadioMode mode)
{
    constexpr std::array<std::string_view, 7> Names{"", "S", "T", "Ca", "Cb", "R", "N"};
    const auto index = static_cast<std::size_t>(mode);
    return index < Names.size() ? Names[index] : "";
}

std::optional<Rssi> Rssi::from(double dBm)
{
    if (dBm > -0.5 || dBm < -200)
        return std::nullopt;
    return Rssi{static_cast<int>(std::lround(dBm))};
}

} // namespace bridge::wmbus

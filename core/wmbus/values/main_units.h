#pragma once

#include "wmbus/records/decimal.h"

#include <string_view>

namespace bridge::wmbus {

/// Takes a number from the unit that a meter sends to the one that its main value has. It stays exact, except that
/// joules are rounded to Wh or mW, and Fahrenheit to a thousandth.
struct UnitConversion {
    /// Nothing, if the one unit cannot become the other.
    static const UnitConversion* find(std::string_view from, std::string_view to);
    /// Nothing, if the result does not fit.
    std::optional<Decimal> apply(const Decimal& number) const;

    std::string_view from;
    std::string_view to;
    std::uint64_t times = 1;
    int powerOfTen = 0;
    std::uint64_t dividedBy = 1;
    /// Taken away first.
    std::uint64_t zero = 0;
};

} // namespace bridge::wmbus

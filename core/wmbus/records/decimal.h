#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace bridge::wmbus {

/// An exact number: its digits times a power of ten. Zeros at the end are kept, for they show the meter's resolution.
struct Decimal {
    std::uint64_t digits = 0;
    int exponent = 0;
    bool isNegative = false;

    /// To the seven digits that a float holds; nothing for one that is no number.
    static std::optional<Decimal> of(float real, int exponent);

    /// What `text` gives.
    static std::optional<Decimal> parse(std::string_view text);
    std::string text() const;
    /// The nearest double, for those who need no more than 15 digits.
    double approximate() const;
    Decimal negated() const { return {digits, exponent, !isNegative && digits != 0}; }
    /// Nothing, if the sum does not fit. It has the finer of the two resolutions.
    std::optional<Decimal> plus(const Decimal& other) const;
    std::optional<Decimal> minus(const Decimal& other) const { return plus(other.negated()); }
    /// The nearest number with that exponent, after a division. Nothing, if it does not fit.
    std::optional<Decimal> roundedTo(int newExponent, std::uint64_t divisor = 1) const;
    bool operator==(const Decimal&) const = default;
};

} // namespace bridge::wmbus

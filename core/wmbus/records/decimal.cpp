#include "wmbus/records/decimal.h"

#include "base/text.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace bridge::wmbus {

std::optional<Decimal> Decimal::of(float real, int exponent)
{
    if (!std::isfinite(real))
        return std::nullopt;
    const std::string scientific = fmt::format("{:.6e}", std::fabs(real)); // such as 1.500000e+00
    const auto power = parseInteger(scientific.substr(scientific[9] == '+' ? 10 : 9));
    Decimal number{std::stoull(scientific.substr(0, 1) + scientific.substr(2, 6)),
                   exponent + static_cast<int>(power.value()) - 6, real < 0};
    for (; number.digits != 0 && number.digits % 10 == 0; number.digits /= 10)
        ++number.exponent;
    return number.digits != 0 ? number : Decimal();
}

std::optional<Decimal> Decimal::parse(std::string_view text)
{
    Decimal number{.isNegative = text.starts_with('-')};
    const auto parts = split(text.substr(number.isNegative ? 1 : 0), '.');
    if (parts.size() > 2 || !std::ranges::all_of(parts, isDigits))
        return std::nullopt;
    number.exponent = parts.size() == 2 ? -static_cast<int>(parts[1].size()) : 0;
    for (const std::string_view part : parts) {
        for (const char digit : part) {
            if (number.digits <= (UINT64_MAX - static_cast<unsigned>(digit - '0')) / 10)
                number.digits = 10 * number.digits + static_cast<unsigned>(digit - '0');
            else if (digit == '0')
                ++number.exponent;
            else
                return std::nullopt;
        }
    }
    return number;
}

std::string Decimal::text() const
{
    const auto decimals = static_cast<std::size_t>(std::max(0, -exponent));
    std::string text = std::to_string(digits);
    if (digits != 0)
        text.append(static_cast<std::size_t>(std::max(0, exponent)), '0');
    if (text.size() <= decimals)
        text.insert(0, decimals + 1 - text.size(), '0');
    if (decimals > 0)
        text.insert(text.size() - decimals, ".");
    return isNegative && digits != 0 ? "-" + text : text;
}

double Decimal::approximate() const
{
    // Both are exact as doubles, so one division rounds as reading the text would.
    if (digits >> 53 == 0 && exponent <= 0 && exponent >= -22) {
        double divisor = 1;
        for (int power = exponent; power < 0; ++power)
            divisor *= 10;
        return (isNegative && digits != 0 ? -1 : 1) * static_cast<double>(digits) / divisor;
    }
    return parseDecimal(text()).value();
}

std::optional<Decimal> Decimal::plus(const Decimal& other) const
{
    if (exponent < other.exponent)
        return other.plus(*this);
    if (exponent > other.exponent)
        return digits <= UINT64_MAX / 10 ? Decimal{10 * digits, exponent - 1, isNegative}.plus(other) : std::nullopt;
    if (isNegative == other.isNegative)
        return digits + other.digits >= digits ? std::optional(Decimal{digits + other.digits, exponent, isNegative})
                                               : std::nullopt;
    const Decimal& larger = digits >= other.digits ? *this : other;
    const std::uint64_t difference = larger.digits - std::min(digits, other.digits);
    return Decimal{difference, exponent, larger.isNegative && difference != 0};
}

std::optional<Decimal> Decimal::roundedTo(int newExponent, std::uint64_t divisor) const
{
    std::uint64_t dividend = digits;
    for (int power = exponent; power > newExponent; --power)
        if (__builtin_mul_overflow(dividend, 10U, &dividend))
            return std::nullopt;
    for (int power = exponent; power < newExponent; ++power)
        if (__builtin_mul_overflow(divisor, 10U, &divisor))
            return Decimal{0, newExponent};
    const std::uint64_t rest = dividend % divisor;
    const std::uint64_t rounded = dividend / divisor + (rest >= divisor - rest ? 1 : 0);
    return Decimal{rounded, newExponent, isNegative && rounded != 0};
}

} // namespace bridge::wmbus

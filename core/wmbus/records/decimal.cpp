#include "wmbus/records/decimal.h"

#include "base/text.h"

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

} // namespace bridge::wmbus

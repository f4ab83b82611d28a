#include "wmbus/records/coded_value.h"

#include "base/text.h"

#include <bit>

namespace bridge::wmbus {

CodedValue CodedValue::of(Byte dif, ByteView value)
{
    const Byte field = dif & 0x0F;
    if (value.empty())
        return {Coding::Absent, {}};
    if (field == 0x05)
        return {Coding::Real, value};
    if (field != 0x0D)
        return {field < 0x08 ? Coding::Binary : Coding::Bcd, value};
    const Byte lvar = value[0];
    const ByteView bytes = value.subspan(1);
    if (lvar < 0xC0)
        return {Coding::Text, bytes};
    if (bytes.empty())
        return {Coding::Absent, {}};
    if (lvar < 0xE0)
        return {lvar < 0xD0 ? Coding::Bcd : Coding::NegativeBcd, bytes};
    return {Coding::Binary, bytes};
}

std::string CodedValue::highByteFirst() const
{
    return toHex(Bytes(bytes.rbegin(), bytes.rend()));
}

std::optional<Decimal> CodedValue::number(int exponent, bool isSigned) const
{
    if (coding == Coding::Absent || coding == Coding::Text || bytes.size() > sizeof(std::uint64_t))
        return std::nullopt;
    const std::uint64_t raw = littleEndian(bytes);
    if (coding == Coding::Real)
        return Decimal::of(std::bit_cast<float>(static_cast<std::uint32_t>(raw)), exponent);
    if (coding == Coding::Binary) {
        const std::uint64_t signBit = std::uint64_t{1} << (8 * bytes.size() - 1);
        if (!isSigned || (raw & signBit) == 0)
            return Decimal{raw, exponent};
        return raw != signBit ? std::optional(Decimal{(signBit << 1) - raw, exponent, true}) : std::nullopt;
    }
    const std::string nibbles = highByteFirst();
    const bool hasMinusDigit = nibbles[0] == 'F';
    const std::string digits = nibbles.substr(hasMinusDigit ? 1 : 0);
    if (!isDigits(digits))
        return std::nullopt;
    const Decimal size{std::stoull(digits), exponent};
    return hasMinusDigit || coding == Coding::NegativeBcd ? size.negated() : size;
}

} // namespace bridge::wmbus

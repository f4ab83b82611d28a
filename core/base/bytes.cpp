#include "base/bytes.h"

#include <algorithm>
#include <array>

namespace bridge {
namespace {

constexpr Byte NotADigit = 0xFF;
constexpr std::string_view HexDigits = "0123456789ABCDEF";

constexpr auto DigitValues = [] {
    std::array<Byte, 256> values{};
    values.fill(NotADigit);
    for (Byte value = 0; value < 16; ++value) {
        const auto digit = static_cast<Byte>(HexDigits[value]);
        values[digit] = value;
        if (value >= 10)
            values[digit + ('a' - 'A')] = value;
    }
    return values;
}();

} // namespace

void append(Bytes& to, ByteView more)
{
    to.insert(to.end(), more.begin(), more.end());
}

void append(Bytes& to, std::initializer_list<Byte> more)
{
    append(to, ByteView(more.begin(), more.size()));
}

void appendLittleEndian(Bytes& to, std::uint64_t value, std::size_t size)
{
    for (; size > 0; --size, value >>= 8)
        to.push_back(static_cast<Byte>(value));
}

std::uint64_t littleEndian(ByteView bytes)
{
    std::uint64_t value = 0;
    for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte)
        value = value << 8 | *byte;
    return value;
}

std::uint64_t bigEndian(ByteView bytes)
{
    std::uint64_t value = 0;
    for (const Byte byte : bytes)
        value = value << 8 | byte;
    return value;
}

bool equal(ByteView left, ByteView right)
{
    return std::ranges::equal(left, right);
}

bool startsWith(ByteView bytes, std::initializer_list<Byte> prefix)
{
    return bytes.size() >= prefix.size() && std::equal(prefix.begin(), prefix.end(), bytes.begin());
}

bool allAre(ByteView bytes, Byte value)
{
    return std::ranges::all_of(bytes, [value](Byte byte) { return byte == value; });
}

ByteView asBytes(std::string_view text)
{
    return {reinterpret_cast<const Byte*>(text.data()), text.size()};
}

std::string_view asText(ByteView bytes)
{
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::string toHex(ByteView bytes, std::string_view separator)
{
    std::string text;
    text.reserve(bytes.size() * (2 + separator.size()));
    for (const Byte byte : bytes) {
        if (!text.empty())
            text += separator;
        text += HexDigits[byte >> 4];
        text += HexDigits[byte & 15];
    }
    return text;
}

std::optional<Bytes> fromHex(std::string_view text, std::string_view ignored)
{
    Bytes bytes(text.size() / 2 + 1);
    std::size_t digits = 0;
    unsigned recent = 0;
    for (const char character : text) {
        const Byte value = DigitValues[static_cast<Byte>(character)];
        if (value != NotADigit) {
            recent = (recent << 4 | value) & 0xFF;
            bytes[digits++ / 2] = static_cast<Byte>(recent);
        } else if (ignored.find(character) == std::string_view::npos) {
            return std::nullopt;
        }
    }
    if (digits % 2 != 0)
        return std::nullopt;
    bytes.resize(digits / 2);
    return bytes;
}

} // namespace bridge

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bridge {

using Byte = std::uint8_t;
using Bytes = std::vector<Byte>;
using ByteView = std::span<const Byte>;

void append(Bytes& to, ByteView more);
void append(Bytes& to, std::initializer_list<Byte> more);
void appendLittleEndian(Bytes& to, std::uint64_t value, std::size_t size);
std::uint64_t littleEndian(ByteView bytes);
std::uint64_t bigEndian(ByteView bytes);

bool equal(ByteView left, ByteView right);
bool startsWith(ByteView bytes, std::initializer_list<Byte> prefix);
bool allAre(ByteView bytes, Byte value);

inline Bytes toBytes(ByteView view)
{
    return {view.begin(), view.end()};
}
ByteView asBytes(std::string_view text);
std::string_view asText(ByteView bytes);

std::string toHex(ByteView bytes, std::string_view separator = "");
/// Pairs of hex digits in either case. The characters in `ignored` may stand anywhere.
std::optional<Bytes> fromHex(std::string_view text, std::string_view ignored = " ");

} // namespace bridge

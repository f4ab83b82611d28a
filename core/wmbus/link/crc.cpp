#include "wmbus/link/crc.h"

#include <array>

namespace bridge::wmbus {
namespace {

constexpr auto CrcSteps = [] {
    std::array<std::uint16_t, 256> steps{};
    for (unsigned byte = 0; byte < steps.size(); ++byte) {
        unsigned remainder = byte << 8;
        for (int bit = 0; bit < 8; ++bit)
            remainder = (remainder & 0x8000) != 0 ? remainder << 1 ^ 0x3D65 : remainder << 1;
        steps[byte] = static_cast<std::uint16_t>(remainder);
    }
    return steps;
}();

} // namespace

std::uint16_t crc(ByteView bytes)
{
    std::uint16_t remainder = 0;
    for (const Byte byte : bytes)
        remainder = static_cast<std::uint16_t>(remainder << 8 ^ CrcSteps[remainder >> 8 ^ byte]);
    return static_cast<std::uint16_t>(~remainder);
}

bool endsWithCrc(ByteView block)
{
    return block.size() > 2 && crc(block.first(block.size() - 2)) == bigEndian(block.last(2));
}

bool startsWithPayloadCrc(ByteView payload)
{
    return payload.size() >= 2 && littleEndian(payload.first(2)) == crc(payload.subspan(2));
}

void appendWithCrc(Bytes& to, ByteView block)
{
    const std::uint16_t check = crc(block);
    append(to, block);
    append(to, {static_cast<Byte>(check >> 8), static_cast<Byte>(check)});
}

} // namespace bridge::wmbus

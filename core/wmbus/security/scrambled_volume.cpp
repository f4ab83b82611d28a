#include "wmbus/security/scrambled_volume.h"

#include "base/cursor.h"

#include <bit>

namespace bridge::wmbus {

std::optional<Bytes> unscrambleVolume(const Key& key, ByteView telegram)
{
    constexpr std::uint32_t Taps = 1U << 1 | 1U << 2 | 1U << 11 | 1U << 31;
    constexpr Byte CheckByte = 0x4B;
    constexpr std::size_t FirstScrambled = 15;
    if (telegram.size() < ShortestScrambledVolume)
        return std::nullopt;

    std::uint32_t state = 0;
    for (const ByteView word : {key.bytes().subspan(8, 4), key.bytes().subspan(12, 4), telegram.subspan(2, 4),
                                telegram.subspan(6, 4), telegram.subspan(10, 4)})
        state ^= static_cast<std::uint32_t>(bigEndian(word));

    Bytes plain = toBytes(telegram.subspan(FirstScrambled));
    for (Byte& byte : plain) {
        for (int bit = 0; bit < 8; ++bit)
            state = state << 1 | (static_cast<unsigned>(std::popcount(state & Taps)) & 1);
        byte ^= static_cast<Byte>(state);
    }

    Cursor in(plain);
    if (!in.skip(CheckByte))
        return std::nullopt;
    Bytes records{0x04, 0x13};
    append(records, in.take(4));
    append(records, {0x44, 0x13});
    append(records, in.take(4));
    append(records, {0x42, 0x6C});
    append(records, in.take(2));
    records.push_back(0x0F);
    append(records, telegram.subspan(11, 3));
    return records;
}

} // namespace bridge::wmbus

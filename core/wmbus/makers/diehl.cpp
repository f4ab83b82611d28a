#include "wmbus/makers/diehl.h"

#include <bit>

namespace bridge::wmbus::makers {

bool isDiehl(const MakerTelegram& in, std::initializer_list<Byte> cis)
{
    constexpr std::array Brands{makerNamed("DME"), makerNamed("HYD"), makerNamed("SAP"), makerNamed("EWT"),
                                makerNamed("SPL")};
    return std::ranges::any_of(Brands, [&](Manufacturer brand) { return isFrom(in, brand, cis); });
}

Address idLast(const MakerTelegram& in)
{
    return {{numberAt(in.bytes, 6, 4)}, in.headers.link.manufacturer, in.bytes[4], in.bytes[5]};
}

Bytes unscramble(ByteView telegram, const Key& key)
{
    constexpr std::uint32_t Taps = 1U << 1 | 1U << 2 | 1U << 11 | 1U << 31;
    std::uint32_t state = 0;
    for (const ByteView word : {key.bytes().subspan(8, 4), key.bytes().subspan(12, 4), telegram.subspan(2, 4),
                                telegram.subspan(6, 4), telegram.subspan(10, 4)})
        state ^= static_cast<std::uint32_t>(bigEndian(word));

    Bytes plain = toBytes(telegram.subspan(ScrambledAt));
    for (Byte& byte : plain) {
        for (int bit = 0; bit < 8; ++bit)
            state = state << 1 | (static_cast<unsigned>(std::popcount(state & Taps)) & 1);
        byte ^= static_cast<Byte>(state);
    }
    return plain;
}

} // namespace bridge::wmbus::makers

#include "wmbus/phy/chips.h"

#include "wmbus/link/frame_format.h"

namespace bridge::wmbus::phy {
namespace {

void appendChips(Chips& to, ChipPattern pattern, int times = 1)
{
    for (int index = 0; index < times * pattern.count; ++index)
        to.push_back(pattern.at(index % pattern.count));
}

constexpr ChipPattern Alternation{0b01, 2};

} // namespace

Chips manchester(ByteView bytes)
{
    Chips chips;
    for (const Byte byte : bytes)
        for (int bit = 7; bit >= 0; --bit)
            appendChips(chips, {(byte >> bit & 1) != 0 ? 0b01U : 0b10U, 2});
    return chips;
}

Chips threeOfSix(ByteView bytes)
{
    Chips chips;
    for (const Byte byte : bytes)
        appendChips(chips, {unsigned{ThreeOfSix[byte >> 4]} << 6 | ThreeOfSix[byte & 15], 12});
    return chips;
}

Chips encodeChips(ByteView telegram, RadioMode mode)
{
    const Bytes frame = addCrcs(mode == RadioMode::Cb ? FrameFormat::B : FrameFormat::A, telegram);
    const bool isManchester = mode == RadioMode::S || mode == RadioMode::R;
    Chips chips;
    Chips body;
    if (isManchester) {
        appendChips(chips, Alternation, mode == RadioMode::S ? 15 : 39);
        body = manchester(frame);
    } else if (mode == RadioMode::T) {
        appendChips(chips, Alternation, 19);
        body = threeOfSix(frame);
    } else {
        appendChips(chips, Alternation, 16);
        appendChips(body, mode == RadioMode::Cb ? HeaderOfFormatB : HeaderOfFormatA);
        for (const Byte byte : frame)
            appendChips(body, {byte, 8});
    }
    appendChips(chips, isManchester ? ManchesterSync : FastSync);
    chips.insert(chips.end(), body.begin(), body.end());
    appendChips(chips, Alternation, static_cast<int>(8 - chips.size() % 8) / 2);
    return chips;
}

Bytes packChips(const Chips& chips)
{
    Bytes bytes((chips.size() + 7) / 8);
    for (std::size_t index = 0; index < chips.size(); ++index)
        bytes[index / 8] |= static_cast<Byte>(chips[index] ? 0x80 >> index % 8 : 0);
    return bytes;
}

} // namespace bridge::wmbus::phy

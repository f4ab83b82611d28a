#include "wmbus/phy/frame_assembler.h"

#include "wmbus/link/crc.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bridge::wmbus::phy {

FrameAssembler::FrameAssembler(RadioMode mode, Decisions decisions)
    : m_mode(mode == RadioMode::T ? RadioMode::Unknown : mode), m_decisions(decisions)
{
}

std::optional<FrameAssembler::End> FrameAssembler::push(float chip)
{
    m_chips[m_count++] = chip;
    switch (m_mode) {
    case RadioMode::Unknown: return readModeHeader();
    case RadioMode::T: return m_count == 12 ? readByte() : std::nullopt;
    case RadioMode::Ca:
    case RadioMode::Cb: return m_count == 8 ? readByte() : std::nullopt;
    default: return m_count == 16 ? readByte() : std::nullopt;
    }
}

float FrameAssembler::match(ChipPattern pattern, std::size_t first) const
{
    float sum = 0;
    for (int index = 0; index < pattern.count; ++index)
        sum += pattern.at(index) ? m_chips[first + index] : -m_chips[first + index];
    return sum;
}

int FrameAssembler::mismatches(ChipPattern pattern, std::size_t first) const
{
    int count = 0;
    for (int index = 0; index < pattern.count; ++index)
        count += pattern.at(index) != (m_chips[first + index] > 0) ? 1 : 0;
    return count;
}

std::optional<FrameAssembler::End> FrameAssembler::readModeHeader()
{
    const int tolerated = m_decisions == Decisions::Hard ? 0 : 1;
    if (m_count == 12) {
        constexpr ChipPattern StartOfC{0x54, 8};
        float asT = 0;
        for (const std::size_t first : {0U, 6U}) {
            float best = 0;
            for (const Byte symbol : ThreeOfSix)
                best = std::max(best, match({symbol, 6}, first));
            asT += best;
        }
        const float asC = std::max(match({HeaderOfFormatA.chips >> 4, 12}), match({HeaderOfFormatB.chips >> 4, 12}));
        if (mismatches(StartOfC) == 0 || (mismatches(StartOfC) <= 2 * tolerated && asC > asT))
            return std::nullopt;
        m_mode = RadioMode::T;
        return readByte();
    }
    if (m_count < 16)
        return std::nullopt;
    const bool isB = match(HeaderOfFormatB) > match(HeaderOfFormatA);
    if (mismatches({(isB ? HeaderOfFormatB : HeaderOfFormatA).chips & 0xFF, 8}, 8) > tolerated)
        return RadioFault::HeaderC;
    m_mode = isB ? RadioMode::Cb : RadioMode::Ca;
    m_count = 0;
    return std::nullopt;
}

Byte FrameAssembler::readNibble(std::size_t first)
{
    // Every symbol has three ones, so the nearest is the one whose ones sum highest.
    std::size_t best = 0;
    float bestSum = -1e30F;
    for (std::size_t nibble = 0; nibble < ThreeOfSix.size(); ++nibble) {
        const float sum = match({ThreeOfSix[nibble], 6}, first);
        best = sum > bestSum ? nibble : best;
        bestSum = std::max(sum, bestSum);
    }
    if (!m_suspicion && mismatches({ThreeOfSix[best], 6}, first) > 0)
        m_suspicion = codingFault();
    return static_cast<Byte>(best);
}

/// The CMeX50 counts by where its receiver met the fault: in L and C, while its FIFO was emptied, or at the end.
RadioFault FrameAssembler::codingFault() const
{
    constexpr std::size_t LastBlock = 18;
    if (m_mode != RadioMode::T)
        return crcFault(m_mode);
    if (m_frame.size() < 2)
        return RadioFault::HeaderCodingT;
    return m_size - m_frame.size() <= LastBlock ? RadioFault::EndCodingT : RadioFault::BodyCodingT;
}

std::optional<FrameAssembler::End> FrameAssembler::readByte()
{
    unsigned byte = 0;
    if (m_mode == RadioMode::T) {
        byte = unsigned{readNibble(0)} << 4 | readNibble(6);
    } else if (m_count == 8) {
        for (std::size_t index = 0; index < 8; ++index) {
            byte = byte << 1 | (m_chips[index] > 0 ? 1 : 0);
            m_blindSpot.note(std::abs(m_chips[index]));
        }
    } else {
        for (std::size_t index = 0; index < 16; index += 2) {
            byte = byte << 1 | (m_chips[index + 1] > m_chips[index] ? 1 : 0);
            if ((m_chips[index] > 0) == (m_chips[index + 1] > 0))
                m_suspicion = codingFault();
        }
    }
    m_count = 0;
    if (m_suspicion && m_decisions == Decisions::Hard)
        return *m_suspicion;
    return add(static_cast<Byte>(byte));
}

std::optional<FrameAssembler::End> FrameAssembler::add(Byte byte)
{
    const FrameFormat format = m_mode == RadioMode::Cb ? FrameFormat::B : FrameFormat::A;
    m_frame.push_back(byte);
    if (m_frame.size() == 1) {
        const auto size = frameSize(format, byte);
        if (!size)
            return m_suspicion.value_or(lengthFault(m_mode));
        m_size = *size;
    }
    if (m_frame.size() < std::min(m_size, m_blockStart + checkedBlockSize(format, m_blockStart == 0)))
        return std::nullopt;
    if (!endsWithCrc(ByteView(m_frame).subspan(m_blockStart)) ||
        std::exchange(m_blindSpot, {}).mayHideErrors(m_decisions == Decisions::SoftInNoise))
        return m_suspicion.value_or(crcFault(m_mode));
    m_blockStart = m_frame.size();
    m_suspicion.reset();
    if (m_frame.size() < m_size)
        return std::nullopt;
    return Reception{removeCrcs(format, m_frame).value(), m_mode};
}

} // namespace bridge::wmbus::phy

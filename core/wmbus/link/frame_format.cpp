#include "wmbus/link/frame_format.h"

#include "wmbus/link/crc.h"

#include <algorithm>

namespace bridge::wmbus {
namespace {

constexpr std::size_t CrcSize = 2;
constexpr std::size_t BlockSizeA = 16;
constexpr std::size_t BlockSizeB = 126;

std::size_t blockSize(FrameFormat format, bool first)
{
    if (format == FrameFormat::B)
        return BlockSizeB;
    return first ? LinkHeaderSize : BlockSizeA;
}

} // namespace

std::optional<std::size_t> frameSize(FrameFormat format, Byte lengthField)
{
    const std::size_t counted = lengthField + 1U;
    if (format == FrameFormat::B) {
        // 128 and 129 would leave a second block with a CRC and nothing to check.
        const bool possible = counted >= LinkHeaderSize + CrcSize && lengthField != 128 && lengthField != 129;
        return possible ? std::optional(counted) : std::nullopt;
    }
    if (counted < LinkHeaderSize)
        return std::nullopt;
    return counted + CrcSize * (1 + (counted - LinkHeaderSize + BlockSizeA - 1) / BlockSizeA);
}

std::size_t checkedBlockSize(FrameFormat format, bool isFirst)
{
    return blockSize(format, isFirst) + CrcSize;
}

std::optional<Bytes> removeCrcs(FrameFormat format, ByteView frame)
{
    if (frame.empty() || frameSize(format, frame[0]) != frame.size())
        return std::nullopt;
    Bytes telegram;
    while (!frame.empty()) {
        const ByteView block = frame.first(std::min(frame.size(), checkedBlockSize(format, telegram.empty())));
        if (!endsWithCrc(block))
            return std::nullopt;
        append(telegram, block.first(block.size() - CrcSize));
        frame = frame.subspan(block.size());
    }
    telegram[0] = static_cast<Byte>(telegram.size() - 1);
    return telegram;
}

Bytes addCrcs(FrameFormat format, ByteView telegram)
{
    Bytes counted = toBytes(telegram);
    if (format == FrameFormat::B)
        counted.at(0) = static_cast<Byte>(counted.size() - 1 + CrcSize * (counted.size() > BlockSizeB ? 2 : 1));
    Bytes frame;
    for (ByteView rest = counted; !rest.empty();) {
        const std::size_t size = std::min(rest.size(), blockSize(format, frame.empty()));
        appendWithCrc(frame, rest.first(size));
        rest = rest.subspan(size);
    }
    return frame;
}

} // namespace bridge::wmbus

// AT-WMBUS-16-2: behind 0F stand a clock, and items of a tag and a body in varying order.
#include "wmbus/link/crc.h"
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"

namespace bridge::wmbus::makers {
namespace {

struct TagRun {
    Byte first;
    Byte last;
    std::size_t bodySize;
};

// clang-format off
constexpr auto ApatorTags = std::to_array<TagRun>({
    {0x00, 0x00, 4}, {0x01, 0x01, 3}, {0x10, 0x10, 4}, {0x11, 0x11, 2}, {0x40, 0x40, 6}, {0x41, 0x41, 2},
    {0x42, 0x42, 4}, {0x43, 0x43, 2}, {0x44, 0x44, 3}, {0x80, 0x84, 10}, {0x85, 0x85, 11}, {0x86, 0x87, 10},
    {0x88, 0x88, 11}, {0x8A, 0x8A, 9}, {0x8B, 0x8C, 6}, {0x8E, 0x8E, 7}, {0x8F, 0x8F, 11}, {0xA0, 0xA1, 4},
    {0xA2, 0xA2, 1}, {0xA3, 0xA3, 7}, {0xA4, 0xA4, 4}, {0xA5, 0xA5, 1}, {0xA6, 0xA6, 3}, {0xA7, 0xA8, 2},
    {0xA9, 0xA9, 1}, {0xAA, 0xAD, 2}, {0xAF, 0xAF, 1}, {0xB0, 0xB0, 5}, {0xB1, 0xB1, 8}, {0xB2, 0xB2, 16},
    {0xB3, 0xB3, 8}, {0xB4, 0xB4, 2}, {0xB5, 0xB5, 16}, {0xB6, 0xC7, 3}, {0xD0, 0xD0, 3}, {0xD3, 0xD3, 3},
    {0xF0, 0xF0, 4},
});
// clang-format on

std::optional<std::size_t> bodySizeOf(Byte tag)
{
    const bool isMonthlyReadings = tag >= 0x71 && tag <= 0x7C;
    if (isMonthlyReadings)
        return 5 + 4 * (tag - 0x70U);
    for (const TagRun& run : ApatorTags)
        if (tag >= run.first && tag <= run.last)
            return run.bodySize;
    return std::nullopt;
}

/// The reading's place moves, and its tag's byte occurs inside other items, so only a walk finds it.
std::optional<std::uint32_t> litresAmong(ByteView items)
{
    constexpr Byte ReadingTag = 0x10;
    for (Cursor in(items); !in.atEnd();) {
        const Byte tag = in.u8();
        const auto size = bodySizeOf(tag);
        const ByteView body = in.take(size.value_or(0));
        if (!size || !in.ok())
            break;
        if (tag == ReadingTag)
            return numberAt(body, 0, 4);
    }
    return std::nullopt;
}

std::optional<Bytes> readApator162(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    constexpr std::size_t ItemsAt = 8;
    const std::size_t encryptedSize = in.headers.transport ? in.headers.transport->configuration & 0xF0U : 0;
    if (encryptedSize == 0 || encryptedSize > in.content.size() || !startsWith(in.content, {0x2F, 0x2F, 0x0F}))
        return std::nullopt;
    const ByteView checked = in.content.subspan(2, encryptedSize - 2);
    const auto litres =
        endsWithCrc(checked) ? litresAmong(checked.first(checked.size() - 2).subspan(ItemsAt)) : std::nullopt;
    if (!litres || *litres >= SignBit)
        return std::nullopt;
    const ByteView clock = checked.subspan(1, 4);
    return RecordWriter()
        .number({0x04, 0x13}, *litres)
        .clock(dateOf(2000 + (clock[3] & 0x7FU), clock[2] & 0x0FU, clock[1] & 0x1FU),
               4U * (clock[1] >> 5) + (clock[0] >> 6), clock[0] & 0x3FU)
        .done();
}

bool isApator162(const MakerTelegram& in)
{
    return isFrom(in, makerNamed("APA"), {0x7A}) && in.headers.link.version == 0x05 &&
           isOneOf(in.headers.link.medium, {0x06, 0x07});
}

} // namespace

constexpr MakerFormat Apator162{
    .name = "Apator AT-WMBUS-16-2",
    .place = MakerFormat::Place::Records,
    .recognises = isApator162,
    .isAmong = [](const RecordList& list) { return list.manufacturerData && !list.manufacturerData->empty(); },
    .translate = readApator162,
    .keyHint = ApatorKeyHint,
};

} // namespace bridge::wmbus::makers

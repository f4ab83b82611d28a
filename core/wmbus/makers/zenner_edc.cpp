// The short telegram of Zenner's EDC B.One: three volumes behind 0F.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"

namespace bridge::wmbus::makers {
namespace {

constexpr std::size_t EdcDataSize = 13;

std::optional<Bytes> readZennerEdc(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    if (in.content.size() != 3 + EdcDataSize || !startsWith(in.content, {0x2F, 0x2F, 0x0F}))
        return std::nullopt;
    const std::uint32_t atStartOfMonth = numberAt(in.content, 8, 4);
    const std::uint32_t present = numberAt(in.content, 12, 4);
    if (present >= SignBit)
        return std::nullopt;
    RecordWriter records;
    records.number({0x04, 0x13}, present);
    if (atStartOfMonth < SignBit)
        records.number({0x84, 0x04, 0x13}, atStartOfMonth);
    return records.done();
}

bool isZennerEdc(const MakerTelegram& in)
{
    return isFrom(in, makerNamed("ZRI"), {0x7A}) && in.headers.link.version == 0x0B &&
           isOneOf(in.headers.link.medium, {0x07, 0x16});
}

} // namespace

constexpr MakerFormat ZennerEdc{
    .name = "Zenner EDC B.One",
    .place = MakerFormat::Place::Records,
    .recognises = isZennerEdc,
    .isAmong = [](const RecordList& list) { return list.manufacturerData.value_or(ByteView()).size() == EdcDataSize; },
    .translate = readZennerEdc,
};

} // namespace bridge::wmbus::makers

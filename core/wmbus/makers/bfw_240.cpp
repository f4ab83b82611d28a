// BFW 240 radio. Its header announces standard records, and what follows can parse as such, but is none.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"

namespace bridge::wmbus::makers {
namespace {

unsigned fromBcd(Byte pair)
{
    return 10U * (pair >> 4) + (pair & 0x0FU);
}

std::optional<Bytes> readBfw240(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    const ByteView bytes = in.bytes;
    if (bytes.size() != 55 || bytes[10] != 0x7A || in.headers.link.medium != 0x08 ||
        !startsWith(bytes.subspan(13), {0x00, 0x00, 0x2F, 0x2F}) || !isBcd(bytes.last(3)))
        return std::nullopt;
    const auto today = dateOf(2000 + fromBcd(bytes[54]), fromBcd(bytes[53]), fromBcd(bytes[52]));
    if (!today)
        return std::nullopt;
    const auto unitsAt = [&](std::size_t at) { return static_cast<std::uint32_t>(bigEndian(bytes.subspan(at, 2))); };
    return RecordWriter()
        .number({0x03, 0x6E}, unitsAt(21))
        .number({0x43, 0x6E}, unitsAt(19))
        .date({0x02, 0x6C}, today)
        .done();
}

/// Whatever its layers and size, so that such bytes are never served as records.
bool isBfw240(const MakerTelegram& in)
{
    const Address meter = in.headers.meter();
    return meter.manufacturer.sameMaker(makerNamed("BFW")) && meter.version == 0x02;
}

} // namespace

constexpr MakerFormat Bfw240{.name = "BFW 240 radio", .recognises = isBfw240, .translate = readBfw240};

} // namespace bridge::wmbus::makers

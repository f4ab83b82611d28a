// AT-WMBUS-08. The 17-2 has the same layout, but sources differ on its unit by a factor of 1000.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<Bytes> readApator08(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    constexpr Byte CountsInLitre = 3;
    const bool isLong = in.headers.link.version == 0x03;
    if (in.bytes.size() != (isLong ? 116 : 29))
        return std::nullopt;
    const Byte month = in.bytes[24];
    if (in.bytes[23] != 0xFF || month < 1 || month > 12 || in.bytes[isLong ? 73 : 17] != CountsInLitre)
        return std::nullopt;
    return RecordWriter().number({0x04, 0x13}, numberAt(in.bytes, 11, 4) / CountsInLitre).done();
}

std::vector<std::string> printedSerial(ByteView telegram, ByteView /*records*/)
{
    return {fmt::format("its id is a binary number: the label says {}", numberAt(telegram, 4, 4))};
}

} // namespace

std::optional<Byte> apator08Medium(const Address& meter)
{
    constexpr Byte Water = 0x07;
    const bool isOne = meter.manufacturer.sameMaker(makerNamed("APT")) && meter.version == meter.medium &&
                       isOneOf(meter.version, {0x03, 0x0F});
    return isOne ? std::optional(Water) : std::nullopt;
}

constexpr MakerFormat Apator08{
    .name = "Apator AT-WMBUS-08",
    .recognises =
        [](const MakerTelegram& in) {
            return isFrom(in, makerNamed("APT"), {0xA0}) && apator08Medium(in.headers.link);
        },
    .translate = readApator08,
    .remarks = printedSerial,
};

} // namespace bridge::wmbus::makers

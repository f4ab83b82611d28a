// Radio 3 and 4. The volumes count 0.1 m³.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/techem.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<Bytes> readTechemWater(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    const auto dates = in.bytes.size() >= 20 ? techemDates(in.bytes) : std::nullopt;
    if (!dates)
        return std::nullopt;
    const std::uint32_t atDueDate = numberAt(in.bytes, 14, 2);
    return RecordWriter()
        .number({0x04, 0x15}, atDueDate + numberAt(in.bytes, 18, 2))
        .number({0x44, 0x15}, atDueDate)
        .date({0x42, 0x6C}, dates->due)
        .date({0x02, 0x6C}, dates->reading)
        .done();
}

std::optional<Bytes> readTechemWater50(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    // A shorter telegram of this version has come from a gas meter.
    const bool isWater = in.bytes.size() == 55 && startsWith(in.bytes.subspan(11), {0x0C, 0x00});
    const auto today = isWater ? packedDate(numberAt(in.bytes, 13, 2)) : std::nullopt;
    if (!today)
        return std::nullopt;
    return RecordWriter().number({0x04, 0x15}, numberAt(in.bytes, 15, 3)).date({0x02, 0x6C}, today).done();
}

} // namespace

// Version 52 looks the same, but nobody has compared one with its dial.
constexpr MakerFormat TechemWater{
    .name = "Techem water meter",
    .recognises =
        [](const MakerTelegram& in) {
            return isTechem(in, {0x70, 0x74, 0x95}, {0x62, 0x72});
        },
    .translate = readTechemWater,
};

constexpr MakerFormat TechemWater50{
    .name = "Techem water meter, version 50",
    .recognises = [](const MakerTelegram& in) { return isTechem(in, {0x50}, {0x72}); },
    .translate = readTechemWater50,
};

} // namespace bridge::wmbus::makers

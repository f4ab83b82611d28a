// Only the state 00, "all is well", has been seen from a real device.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/techem.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<Bytes> readTechemSmoke(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    const auto due =
        in.bytes.size() >= 14 && in.bytes[10] == 0xA0 ? packedDate(numberAt(in.bytes, 12, 2)) : std::nullopt;
    if (!due)
        return std::nullopt;
    return RecordWriter().number({0x01, 0xFD, 0x17}, in.bytes[11]).date({0x42, 0x6C}, due).done();
}

std::vector<std::string> smokeRemarks(ByteView /*telegram*/, ByteView /*records*/)
{
    return {"what the flags mean is unconfirmed: do not rely on them for an alarm"};
}

} // namespace

constexpr MakerFormat TechemSmoke{
    .name = "Techem smoke alarm",
    .recognises = [](const MakerTelegram& in) { return isTechem(in, {0x76}, {0xF0}); },
    .translate = readTechemSmoke,
    .remarks = smokeRemarks,
};

} // namespace bridge::wmbus::makers

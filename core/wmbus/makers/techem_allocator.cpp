// FHKV data II and III, and radio 4.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/techem.h"

namespace bridge::wmbus::makers {
namespace {

std::optional<Bytes> readTechemAllocator(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    const std::size_t sensorsAt = in.headers.link.version == 0x94 ? 21 : 20;
    const auto dates = in.bytes.size() >= sensorsAt + 4 ? techemDates(in.bytes) : std::nullopt;
    if (!dates)
        return std::nullopt;
    // The units start again at the due date, so last year's are not added.
    RecordWriter records;
    records.number({0x03, 0x6E}, numberAt(in.bytes, 18, 2))
        .number({0x43, 0x6E}, numberAt(in.bytes, 14, 2))
        .date({0x42, 0x6C}, dates->due);
    const std::uint32_t room = numberAt(in.bytes, sensorsAt, 2);
    const std::uint32_t radiator = numberAt(in.bytes, sensorsAt + 2, 2);
    if (std::max(room, radiator) < 0x8000) // nobody knows how they spell frost, or a broken sensor
        records.number({0x02, 0x65}, room).number({0x02, 0x59}, radiator);
    return records.date({0x02, 0x6C}, dates->reading).done();
}

} // namespace

constexpr MakerFormat TechemAllocator{
    .name = "Techem heat cost allocator",
    .recognises =
        [](const MakerTelegram& in) {
            return isTechem(in, {0x69, 0x94}, {0x80});
        },
    .translate = readTechemAllocator,
};

} // namespace bridge::wmbus::makers

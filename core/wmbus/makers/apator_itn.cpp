// The heat cost allocators E-ITN 30.51 and 40. Their units start again with each billing year.
#include "wmbus/makers/formats.h"
#include "wmbus/makers/parts.h"

namespace bridge::wmbus::makers {
namespace {

struct ItnLayout {
    std::size_t size;
    std::size_t unitsAt;
    std::size_t lastYearsUnitsAt;
    std::size_t yearStartAt;
    std::size_t todayAt;
};

/// It is not sent: it is the day before the latest start of a billing year.
std::optional<Date> itnDueDate(std::uint32_t yearStart, Date today)
{
    const auto start = yearStart >> 9 == 0 ? packedDate(yearStart) : std::nullopt;
    if (!start)
        return std::nullopt;
    Date latest = today.year() / start->month() / start->day();
    if (latest > today)
        latest -= std::chrono::years(1);
    return std::chrono::sys_days(latest) - std::chrono::days(1);
}

std::optional<RecordWriter> readItn(ByteView telegram, const ItnLayout& layout)
{
    const auto today =
        telegram.size() == layout.size ? packedDate(numberAt(telegram, layout.todayAt, 2)) : std::nullopt;
    const auto due = today ? itnDueDate(numberAt(telegram, layout.yearStartAt, 2), *today) : std::nullopt;
    if (!due)
        return std::nullopt;
    return RecordWriter()
        .number({0x03, 0x6E}, numberAt(telegram, layout.unitsAt, 2))
        .number({0x43, 0x6E}, numberAt(telegram, layout.lastYearsUnitsAt, 2))
        .date({0x42, 0x6C}, due->year() >= std::chrono::year(2000) ? due : std::nullopt)
        .date({0x02, 0x6C}, today);
}

std::optional<Bytes> readItn30(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    auto records =
        readItn(in.bytes, {.size = 26, .unitsAt = 18, .lastYearsUnitsAt = 14, .yearStartAt = 11, .todayAt = 20});
    if (!records)
        return std::nullopt;
    const auto sealBroken = packedDate(numberAt(in.bytes, 16, 2));
    return records->date({0x32, 0x6C}, sealBroken).done();
}

std::optional<Bytes> readItn40(const MakerTelegram& in, const std::optional<Key>& /*key*/)
{
    auto records =
        readItn(in.bytes, {.size = 65, .unitsAt = 51, .lastYearsUnitsAt = 53, .yearStartAt = 13, .todayAt = 59});
    return records ? std::optional(records->done()) : std::nullopt;
}

bool isItn(const MakerTelegram& in, Manufacturer maker, std::initializer_list<Byte> versions)
{
    return isFrom(in, maker, {0xA0}) && in.headers.link.medium == 0x08 && isOneOf(in.headers.link.version, versions);
}

bool isItn30(const MakerTelegram& in)
{
    return isItn(in, makerNamed("APA"), {0x04}) || isItn(in, makerNamed("APT"), {0x04});
}

} // namespace

constexpr MakerFormat ApatorItn30{.name = "Apator E-ITN 30.51", .recognises = isItn30, .translate = readItn30};

constexpr MakerFormat ApatorItn40{
    .name = "Apator E-ITN 40",
    .recognises =
        [](const MakerTelegram& in) {
            return isItn(in, makerNamed("APA"), {0x09, 0x0D});
        },
    .translate = readItn40,
};

} // namespace bridge::wmbus::makers

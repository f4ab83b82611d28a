#include "meterdb/ledger/ledger_rows.h"

#include "base/text.h"
#include "meterdb/store/fields.h"

#include <algorithm>

namespace bridge::meterdb {

template <typename Io>
void listFields(Io& io, Entry& it)
{
    Date day = it.day;
    io(day, it.quantity, it.counts, it.total.digits, it.total.exponent, it.total.isNegative, it.time);
    it.day = day;
}

template <typename Io>
void listFields(Io& io, Detours::Detour& it)
{
    io(it.number, it.first, it.last, it.horizon);
}

namespace {

using wmbus::MainQuantity;

constexpr Byte HasDetails = 0x80;
constexpr int MostDecimals = 40;

/// Seven bits to a byte, with the sign lowest, so that a small difference is short.
void appendDifference(Bytes& bytes, std::uint64_t difference)
{
    for (difference = difference << 1 ^ (0 - (difference >> 63)); difference >= 0x80; difference >>= 7)
        bytes.push_back(static_cast<Byte>(difference | 0x80));
    bytes.push_back(static_cast<Byte>(difference));
}

std::uint64_t readDifference(Cursor& in)
{
    std::uint64_t folded = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        const Byte byte = in.u8();
        folded |= std::uint64_t{byte & 0x7FU} << shift;
        if (byte < 0x80)
            break;
    }
    return folded >> 1 ^ (0 - (folded & 1));
}

/// What seldom changes from one entry to the next.
std::array<Byte, 4> detailsOf(const Entry& entry)
{
    return {static_cast<Byte>(entry.total.exponent), entry.total.isNegative, entry.detour,
            entry.counts ? static_cast<Byte>(*entry.counts) : Byte{0xFF}};
}

std::uint64_t secondsIntoDay(const Entry& entry)
{
    return static_cast<std::uint64_t>((entry.time - entry.day).count());
}

void checkEntry(const Entry& entry)
{
    require(entry.quantity < MainQuantity::Count && rowOf(entry.quantity).isTotal &&
                entry.counts < MainQuantity::Count && std::abs(entry.total.exponent) <= MostDecimals &&
                entry.source < Source::Typed && abs(entry.time - entry.day) < std::chrono::years(200),
            "total");
}

} // namespace

std::int64_t LedgerKey::numberOf(Month month)
{
    return std::int64_t{static_cast<int>(month.year())} * 12 + static_cast<unsigned>(month.month()) - 1;
}

std::optional<LedgerKey> LedgerKey::of(const Row& row)
{
    const auto meter = static_cast<std::int64_t>(row.key.id);
    Cursor in(row.payload);
    switch (row.key.kind) {
    case RowKind::Totals: return LedgerKey{static_cast<std::int64_t>(row.generation), meter, in.u8()};
    case RowKind::Mark: return LedgerKey{0, meter, static_cast<std::int64_t>(littleEndian(in.take(8)))};
    case RowKind::Detours: return LedgerKey{-1};
    default: return std::nullopt;
    }
}

Bytes sealDays(const Address& meter, std::span<const Entry> entries)
{
    Bytes payload{static_cast<Byte>(entries[0].quantity)};
    Entry before;
    for (const Entry& entry : entries) {
        const bool hasDetails = detailsOf(entry) != detailsOf(before);
        payload.push_back(static_cast<Byte>(static_cast<unsigned>(Date(entry.day).day()) | Byte(entry.source) << 5 |
                                            (hasDetails ? HasDetails : 0)));
        if (hasDetails)
            append(payload, detailsOf(entry));
        appendDifference(payload, entry.total.digits - before.total.digits);
        appendDifference(payload, secondsIntoDay(entry) - secondsIntoDay(before));
        before = entry;
    }
    return sealRow({RowKind::Totals, meter.packed()}, LedgerKey::numberOf(monthOf(entries[0].day)), payload);
}

Entries daysIn(const Row& row)
{
    constexpr Generation MonthsInYear = 12;
    require(row.generation >= 1970 * MonthsInYear && row.generation < 2150 * MonthsInYear, "month");
    const Month month = std::chrono::year(static_cast<int>(row.generation / MonthsInYear)) /
                        static_cast<int>(row.generation % MonthsInYear + 1);
    const Day first = month / 1;
    Cursor in(row.payload);
    Entry entry{.quantity = static_cast<MainQuantity>(in.u8())};
    Entries entries;
    entries.reserve(row.payload.size() / 3);
    for (std::uint64_t seconds = 0; !in.atEnd(); entries.push_back(entry)) {
        const Byte head = in.u8();
        if ((head & HasDetails) != 0) {
            entry.total.exponent = static_cast<signed char>(in.u8()); // NOLINT(bugprone-signed-char-misuse)
            entry.total.isNegative = in.u8() != 0;
            entry.detour = in.u8();
            const Byte counts = in.u8();
            entry.counts = counts != 0xFF ? std::optional(MainQuantity{counts}) : std::nullopt;
        }
        entry.day = first + Days((head & 0x1F) - 1);
        entry.source = static_cast<Source>(head >> 5 & 3);
        entry.total.digits += readDifference(in);
        seconds += readDifference(in);
        entry.time = entry.day + std::chrono::seconds(static_cast<std::int32_t>(seconds));
        require(in.ok() && (month / (head & 0x1F)).ok() && (entries.empty() || entries.back().day <= entry.day), "day");
        checkEntry(entry);
    }
    require(!entries.empty(), "month");
    return entries;
}

Bytes sealMark(const Mark& mark)
{
    FieldWriter writer;
    writer(mark.notedAt, mark.kind, Date(mark.day), mark.name,
           mark.predecessor ? std::optional(mark.predecessor->digits) : std::nullopt,
           mark.typed ? mark.typed->text() : std::string(), mark.totals, mark.corrects, mark.statesDay,
           mark.wasConfirmed, mark.undoes);
    return sealRow({RowKind::Mark, mark.meter.packed()}, 0, writer.bytes());
}

Mark markIn(const Row& row)
{
    Mark mark{.meter = Address::unpack(row.key.id)};
    Date day;
    std::optional<std::uint32_t> predecessor;
    std::string typed;
    FieldReader fields(row.payload);
    fields(mark.notedAt, mark.kind, day, mark.name, predecessor, typed, mark.totals, mark.corrects, mark.statesDay);
    fields.addedLater(mark.wasConfirmed);
    fields.addedLater(mark.undoes);
    require(mark.kind <= Mark::Kind::Renamed && typed.size() <= MostDecimals, "mark");
    mark.day = day;
    mark.name = printable(mark.name);
    mark.predecessor = predecessor ? std::optional(MeterId{*predecessor}) : std::nullopt;
    mark.typed = wmbus::Decimal::parse(typed);
    std::ranges::for_each(mark.totals, checkEntry);
    return mark;
}

Bytes sealDetours(const Detours& detours)
{
    FieldWriter writer;
    writer(detours.lastDay, detours.latest);
    return sealRow({RowKind::Detours}, 0, writer.bytes());
}

Detours detoursIn(const Row& row)
{
    Detours detours;
    FieldReader(row.payload)(detours.lastDay, detours.latest);
    return detours;
}

} // namespace bridge::meterdb

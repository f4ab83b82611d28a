#include "meterdb/ledger/ledger_file.h"

#include "meterdb/ledger/first_history.h"
#include "meterdb/store/row_file.h"

#include <algorithm>
#include <fstream>

namespace bridge::meterdb {
namespace {

namespace fs = std::filesystem;

/// In one transaction, which so needs little room for its journal.
constexpr std::size_t RowsInStep = 500;
constexpr std::size_t MostWaiting = 100'000;

void removeWithJournal(const fs::path& file)
{
    fs::remove(file.string() + "-journal");
    fs::remove(file);
}

/// A clock that is wrong by years must not wipe the file, so a month goes only when enough later ones are there.
void dropExpired(LedgerTable& table, const Span& span)
{
    const std::vector<std::int64_t> months = table.months();
    const auto kept = static_cast<std::size_t>(span.kept.count() / 30 + 3);
    if (!span.today || months.size() <= kept)
        return;
    const Month oldest = monthOf(*span.today - span.kept);
    const std::int64_t firstKept = std::min(months[months.size() - kept], LedgerKey::numberOf(oldest));
    for (const std::int64_t month : months)
        if (month < firstKept)
            table.eraseMonth(month);
    for (const Mark& mark : months[0] < firstKept ? table.marks() : std::vector<Mark>())
        if (LedgerKey::numberOf(monthOf(mark.day)) < firstKept)
            table.erase({0, LedgerKey::numberOf(mark.meter), mark.notedAt.time_since_epoch().count()});
}

void enter(LedgerTable& table, const LedgerUpdate& update, const Span& span)
{
    const Detours before = table.detours();
    Detours detours = before;
    if (span.today)
        detours.follow(*span.today);
    if (detours != before)
        table.put(sealDetours(detours));
    for (auto [meter, entries] : update.entries) {
        for (Entry& entry : entries)
            entry.detour = entry.source == Source::Heard ? detours.numberOn(entry.day) : 0;
        table.add(meter, entries);
    }
    for (Mark mark : update.marks) {
        mark.day = mark.day == Day() ? Day(detours.lastDay.value_or(Day())) : mark.day;
        table.add(mark);
    }
}

/// What a bill by month needs: the meter's own values, the first and the last day, and both sides of any fall.
Entries withoutPlainDays(const Entries& month)
{
    const auto fallsAfter = [&](std::size_t index) {
        return month[index + 1].total.approximate() < month[index].total.approximate();
    };
    Entries left;
    for (std::size_t index = 0; index < month.size(); ++index)
        if (index == 0 || month[index].day == month.back().day || month[index].source == Source::Stored ||
            fallsAfter(index) || fallsAfter(index - 1))
            left.push_back(month[index]);
    return left;
}

void thinOut(LedgerTable& table, std::int64_t month)
{
    for (LedgerKey key{month - 1, INT64_MAX, INT64_MAX}; key.month <= month;) {
        std::vector<Bytes> thinned;
        const bool hasMore = table.visitAfter(key, RowsInStep, [&](const Row& row) {
            const Entries all = std::cmp_equal(row.generation, month) ? daysIn(row) : Entries();
            if (const Entries left = withoutPlainDays(all); left.size() < all.size())
                thinned.push_back(sealDays(Address::unpack(row.key.id), left));
        });
        if (!hasMore)
            return;
        // Taken out first, or the pages would stay as many.
        table.change([&] {
            for (const Bytes& sealed : thinned)
                table.erase(*LedgerKey::of(*unsealRow(sealed)));
            for (const Bytes& sealed : thinned)
                table.put(sealed);
        });
    }
}

} // namespace

void LedgerUpdate::add(const Address& meter, const Entry& entry)
{
    if (entries.size() >= MostWaiting && !entries.contains(meter))
        return;
    Entries& waiting = entries[meter];
    merge(waiting, entry);
    if (waiting.size() <= std::max<std::size_t>(16, MostWaiting / entries.size()))
        return;
    const auto plain = std::ranges::adjacent_find(waiting, [](const Entry& one, const Entry& next) {
        return one.source != Source::Stored && one.quantity == next.quantity && monthOf(one.day) == monthOf(next.day);
    });
    if (plain != waiting.end())
        waiting.erase(plain);
}

void LedgerUpdate::append(const LedgerUpdate& later)
{
    if (later.erasesAll)
        *this = {.erasesAll = true};
    for (const auto& [meter, more] : later.entries)
        for (const Entry& entry : more)
            add(meter, entry);
    for (const Mark& mark : later.marks)
        if (mark.kind != Mark::Kind::Listed || marks.size() < MostWaiting / 10)
            marks.push_back(mark);
}

LedgerFile::LedgerFile(const fs::path& folder)
    : freeSpace([folder] { return fs::space(folder).available; }), m_path(folder / "ledger.db"),
      m_firstHistory(folder / "history.db")
{
}

bool LedgerFile::exists() const
{
    std::error_code ignored;
    return fs::exists(m_path, ignored) || fs::exists(m_firstHistory, ignored);
}

Result<> LedgerFile::use(const std::function<void(LedgerTable&)>& work)
try {
    const auto attempt = [&] {
        LedgerTable table(m_path);
        if (fs::exists(m_firstHistory))
            takeOverFirstHistory(m_firstHistory, table, isStopping);
        work(table);
    };
    if (!fs::exists(m_path))
        createPrivate(m_path);
    try {
        attempt();
    } catch (const StoreError& error) {
        if (error.kind() != StoreError::Kind::Damaged)
            throw;
        repair(error.what());
        attempt();
    }
    return {};
} catch (const std::runtime_error& error) {
    return failure("{}: {}", m_path.filename().string(), error.what());
}

Result<> LedgerFile::read(const std::function<void(LedgerTable&)>& work)
{
    if (exists())
        return use(work);
    LedgerTable empty{fs::path()};
    work(empty);
    return {};
}

/// Without SQLite, which loses all that hangs on a bad page.
void LedgerFile::repair(const std::string& damage)
{
    const fs::path fresh = m_path.string() + ".unfinished";
    removeWithJournal(fresh);
    createPrivate(fresh);
    std::size_t kept = 0;
    {
        LedgerTable table(fresh);
        std::ifstream input(m_path, std::ios::binary);
        table.change([&] {
            for (std::string pages(1U << 20, '\0'); input.read(pages.data(), std::ssize(pages)) || input.gcount() > 0;)
                scanForRows(asBytes(pages).first(static_cast<std::size_t>(input.gcount())), [&](const Row& row) {
                    if (row.key.kind == RowKind::Detours)
                        table.put(row.sealed);
                    kept += table.join(row) && row.key.kind == RowKind::Totals ? daysIn(row).size() : 0;
                });
        });
        if (!input.eof())
            throw fs::filesystem_error("read", m_path, std::make_error_code(std::errc::io_error));
    }
    fs::remove(m_path.string() + "-journal");
    fs::rename(fresh, m_path);
    m_finding = fmt::format(
        "{} was damaged ({}); the daily readings that could be saved are kept ({}), and any others are gaps",
        m_path.filename().string(), damage, kept);
}

void LedgerFile::makeRoom(LedgerTable& table)
{
    constexpr std::uintmax_t LastResort = 1U << 20;
    constexpr std::size_t MonthsForTenants = 15;
    const std::vector<std::int64_t> months = table.months();
    for (std::size_t index = 0; index + 2 < months.size() && freeSpace() < SpaceLeftToOthers; ++index) {
        if (months[index] >= m_thinnedUntil)
            thinOut(table, months[index]);
        m_thinnedUntil = std::max(m_thinnedUntil, months[index] + 1);
    }
    const bool losesMonth = freeSpace() < LastResort && months.size() > MonthsForTenants;
    if (losesMonth)
        table.change([&] { table.eraseMonth(months[0]); });

    const std::uintmax_t free = freeSpace();
    m_shortage.reset();
    if (free < 2 * SpaceLeftToOthers + fs::file_size(m_path) / 8)
        m_shortage =
            fmt::format("{} MiB are free; ", free >> 20) +
            (losesMonth           ? "the oldest month-ends are being deleted"
             : m_thinnedUntil > 0 ? fmt::format("before {}-{:02}, only month-ends are left", m_thinnedUntil / 12,
                                                m_thinnedUntil % 12 + 1)
                                  : fmt::format("below {} MiB, the oldest days will be deleted, all but the month-ends",
                                                SpaceLeftToOthers >> 20));
}

Result<> LedgerFile::write(const LedgerUpdate& update, const Span& span)
try {
    if ((update.erasesAll || span.kept == Days(0)) && exists()) {
        removeWithJournal(m_firstHistory);
        removeWithJournal(m_path);
    }
    if (span.kept == Days(0) || (update.entries.empty() && update.marks.empty() && !exists()))
        return {};
    return use([&](LedgerTable& table) {
        // Some damage hides rows, and makes no query fail.
        if (std::exchange(m_checkedOn, span.today) != span.today)
            table.check();
        makeRoom(table);
        table.change([&] {
            enter(table, update, span);
            dropExpired(table, span);
        });
    });
} catch (const fs::filesystem_error& error) {
    return failure("{}: {}", m_path.filename().string(), error.code().message());
}

Result<bool> LedgerFile::forget(const std::function<bool(const Address&)>& isMeant)
{
    std::vector<LedgerKey> keys;
    const auto erase = [&](LedgerTable& table) {
        LedgerKey key = BackupPlace().after;
        table.visitAfter(key, INT32_MAX, [&](const Row& row) {
            if (isMeant(Address::unpack(row.key.id)))
                keys.push_back(key);
        });
        table.change([&] { std::ranges::for_each(keys, std::bind_front(&LedgerTable::erase, &table)); });
    };
    return read(erase).map([&] { return !keys.empty(); });
}

Result<Bytes> LedgerFile::takeForBackup(BackupPlace& place)
{
    Bytes piece;
    const auto take = [&](LedgerTable& table) {
        place.isAtEnd = !table.visitAfter(place.after, RowsInStep, [&](const Row& row) {
            append(piece, row.sealed);
            ++place.rows;
        });
        if (place.isAtEnd && place.rows > 0)
            append(piece, sealRow({RowKind::LedgerEnd, place.rows}, 0, {}));
    };
    return (place.isAtEnd ? Result<>() : read(take)).map([&] { return piece; });
}

Result<bool> LedgerFile::join(ByteView backup)
{
    std::vector<ByteView> rows;
    std::uint64_t announced = 0;
    scanForRows(backup, [&](const Row& row) {
        if (row.key.kind == RowKind::LedgerEnd)
            announced = row.key.id;
        else if (row.key.kind >= RowKind::Totals)
            rows.push_back(row.sealed);
    });
    const auto joinAll = [&](LedgerTable& table) {
        for (std::span rest(rows); !rest.empty();)
            table.change([&] {
                for (std::size_t done = 0; done < 20 * RowsInStep && !rest.empty(); ++done, rest = rest.subspan(1))
                    table.join(*unsealRow(rest[0]));
            });
    };
    return (rows.empty() ? Result<>() : use(joinAll)).map([&] { return rows.size() == announced; });
}

} // namespace bridge::meterdb

#include "meterdb/ledger/ledger_table.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

constexpr auto OpenLedger =
    "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA cache_size = -512; PRAGMA temp_store = MEMORY";
// The table's name is the format's version. One transaction, or a cut could leave a file without its table.
constexpr auto CreateLedger =
    "PRAGMA page_size = 4096; BEGIN; PRAGMA auto_vacuum = FULL; CREATE TABLE ledger_1 (month INTEGER, "
    "meter INTEGER, part INTEGER, sealed BLOB, PRIMARY KEY (month, meter, part)) WITHOUT ROWID; COMMIT";
constexpr std::int64_t Lowest = INT64_MIN;
constexpr std::int64_t Highest = INT64_MAX;

/// The seal covers the key too, so that a flipped bit cannot give a total to another meter or month.
Row soundRow(Database::Row& columns)
{
    const LedgerKey key{columns.number(), columns.number(), columns.number()};
    const std::optional<Row> row = unsealRow(columns.blob());
    require(row && LedgerKey::of(*row) == key, "row");
    return *row;
}

} // namespace

LedgerTable::LedgerTable(const std::filesystem::path& file)
    : m_database(file.empty() ? Database(ByteView()) : Database(file.string(), Database::Use::Write))
{
    m_database.executeScript(OpenLedger);
    // Only a new file gets the table: in any other, its lack is damage.
    if (m_database.queryNumber("PRAGMA page_count") == 0)
        m_database.executeScript(CreateLedger);
}

void LedgerTable::change(const std::function<void()>& work)
{
    m_database.executeScript("BEGIN");
    work();
    m_database.executeScript("COMMIT");
}

void LedgerTable::check()
{
    require(m_database.isSound(), "page");
}

void LedgerTable::visit(const LedgerKey& first, const LedgerKey& last, const std::function<void(const Row&)>& visit)
{
    m_database.forEachRow("SELECT * FROM ledger_1 WHERE (month, meter, part) BETWEEN (?1, ?2, ?3) AND (?1, ?4, ?5)",
                          {first.month, first.meter, first.part, last.meter, last.part},
                          [&](Database::Row& columns) { visit(soundRow(columns)); });
}

bool LedgerTable::visitAfter(LedgerKey& key, std::size_t most, const std::function<void(const Row&)>& visit)
{
    const LedgerKey start = key;
    m_database.forEachRow("SELECT * FROM ledger_1 WHERE (month, meter, part) > (?, ?, ?) ORDER BY 1, 2, 3 LIMIT ?",
                          {start.month, start.meter, start.part, static_cast<std::int64_t>(most)},
                          [&](Database::Row& columns) {
                              const Row row = soundRow(columns);
                              require(LedgerKey::of(row) > key, "order");
                              key = *LedgerKey::of(row);
                              visit(row);
                          });
    return key != start;
}

void LedgerTable::put(ByteView sealed)
{
    const LedgerKey key = LedgerKey::of(unsealRow(sealed).value()).value();
    m_database.execute("INSERT OR REPLACE INTO ledger_1 VALUES (?, ?, ?, ?)", {key.month, key.meter, key.part, sealed});
}

void LedgerTable::erase(const LedgerKey& key)
{
    m_database.execute("DELETE FROM ledger_1 WHERE month = ? AND meter = ? AND part = ?",
                       {key.month, key.meter, key.part});
}

void LedgerTable::eraseMonth(std::int64_t month)
{
    m_database.execute("DELETE FROM ledger_1 WHERE month = ?", {month});
}

void LedgerTable::add(const Address& meter, const Entries& entries)
{
    const auto keyOf = [&](const Entry& entry) {
        return LedgerKey{LedgerKey::numberOf(monthOf(entry.day)), LedgerKey::numberOf(meter), Byte(entry.quantity)};
    };
    for (auto next = entries.begin(); next != entries.end();) {
        const LedgerKey key = keyOf(*next);
        Entries month;
        visit(key, key, [&](const Row& row) { month = daysIn(row); });
        bool hasChanged = false;
        for (; next != entries.end() && keyOf(*next) == key; ++next)
            hasChanged = merge(month, *next) || hasChanged;
        if (hasChanged)
            put(sealDays(meter, month));
    }
}

void LedgerTable::add(Mark mark)
{
    const std::vector<Mark> earlier = marksOf(mark.meter.id);
    if (mark.kind == Mark::Kind::Listed && std::ranges::count(settled(earlier), mark.meter, &Mark::meter) > 0)
        return;
    if (mark.kind == Mark::Kind::Renamed && std::ranges::none_of(earlier, [&](const Mark& one) {
            return one.kind == Mark::Kind::Deleted && one.meter != mark.meter && one.name == mark.name;
        }))
        return;
    // Their order must hold, whatever the clock says.
    for (const Mark& one : earlier)
        mark.notedAt = std::max(mark.notedAt, one.notedAt + 1us);
    put(sealMark(mark));
}

bool LedgerTable::join(const Row& row)
{
    Entries entries;
    try {
        if (row.key.kind == RowKind::Totals)
            entries = daysIn(row);
        else if (row.key.kind == RowKind::Mark)
            markIn(row);
        else
            return false;
    } catch (const StoreError&) {
        return false;
    }
    entries.empty() ? put(row.sealed) : add(Address::unpack(row.key.id), entries);
    return true;
}

Entries LedgerTable::entriesOf(const Address& meter, std::span<const std::int64_t> months)
{
    Entries all;
    const std::int64_t number = LedgerKey::numberOf(meter);
    for (const std::int64_t month : months)
        visit({month, number, Lowest}, {month, number, Highest}, [&](const Row& row) {
            const Entries more = daysIn(row);
            all.insert(std::ranges::upper_bound(all, more[0].quantity, {}, &Entry::quantity), more.begin(), more.end());
        });
    return all;
}

std::vector<Mark> LedgerTable::marks()
{
    std::vector<Mark> all;
    visit({0, Lowest, Lowest}, {0, Highest, Highest}, [&](const Row& row) { all.push_back(markIn(row)); });
    return all;
}

std::vector<Mark> LedgerTable::marksOf(MeterId id)
{
    std::vector<Mark> all;
    const std::int64_t first = LedgerKey::numberOf(Address{id});
    visit({0, first, Lowest}, {0, first | UINT32_MAX, Highest}, [&](const Row& row) { all.push_back(markIn(row)); });
    std::ranges::stable_sort(all, {}, &Mark::notedAt);
    return all;
}

Detours LedgerTable::detours()
{
    Detours found;
    visit({-1}, {-1}, [&](const Row& row) { found = detoursIn(row); });
    return found;
}

std::vector<std::int64_t> LedgerTable::months()
{
    std::vector<std::int64_t> all;
    for (LedgerKey key{0, Highest, Highest}; visitAfter(key, 1, [](const Row&) {}); key = {key.month, Highest, Highest})
        all.push_back(key.month);
    return all;
}

} // namespace bridge::meterdb

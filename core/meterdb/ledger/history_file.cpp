#include "meterdb/ledger/history_file.h"

#include "meterdb/ledger/page_scan.h"
#include "meterdb/store/database.h"
#include "meterdb/store/row_file.h"
#include "wmbus/security/primitives.h"

namespace bridge::meterdb {
namespace {

namespace fs = std::filesystem;

constexpr auto OpenHistory =
    "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA cache_size = -256; PRAGMA temp_store = MEMORY";
// By day first, so that a day's totals are written as one run of pages, and not into a page for each meter.
// The table's name is the format's version.
constexpr auto CreateDays =
    "CREATE TABLE days_1 (day INTEGER, meter INTEGER, total BLOB, PRIMARY KEY (day, meter)) WITHOUT ROWID";
constexpr auto PutDay = "INSERT OR REPLACE INTO days_1 VALUES (?, ?, ?)";
constexpr auto DeleteTotal = "DELETE FROM days_1 WHERE day = ? AND meter = ?";
/// The setup and the readings come first on a disk that is filling up.
constexpr std::uintmax_t SpaceLeftToOthers = 16U << 20;

std::int64_t dayNumberOf(Date day)
{
    return std::chrono::sys_days(day).time_since_epoch().count();
}

std::int64_t meterNumberOf(const Address& meter)
{
    return static_cast<std::int64_t>(meter.packed());
}

/// It covers the row's key too, so that a flipped bit cannot give a total to another meter or day.
std::uint32_t checksumOfDay(std::int64_t day, const Address& meter, ByteView body)
{
    Bytes all = toBytes(body);
    appendLittleEndian(all, day, 8);
    meter.appendWired(all);
    return wmbus::crypto::crc32c(all);
}

/// The checksum, the time, the quantity, and the total as text.
Bytes packTotal(const DayTotal& total)
{
    Bytes body;
    appendLittleEndian(body, total.receivedAt.time_since_epoch().count(), 5);
    body.push_back(static_cast<Byte>(total.total.quantity));
    append(body, asBytes(total.total.text()));
    Bytes packed;
    appendLittleEndian(packed, checksumOfDay(dayNumberOf(total.day), total.meter, body), 4);
    append(packed, body);
    return packed;
}

std::optional<DayTotal> unpackTotal(std::int64_t day, const Address& meter, ByteView packed)
{
    Cursor in(packed);
    const std::uint32_t checksum = in.u32();
    const bool isSound = checksum == checksumOfDay(day, meter, in.rest());
    const CalendarTime receivedAt{std::chrono::seconds(littleEndian(in.take(5)))};
    const auto quantity = static_cast<wmbus::MainQuantity>(in.u8());
    const auto number = wmbus::Decimal::parse(asText(in.rest()));
    if (!isSound || !number || quantity >= wmbus::MainQuantity::Count)
        return std::nullopt;
    return DayTotal{meter, std::chrono::sys_days(std::chrono::days(day)), receivedAt, {quantity, *number}};
}

std::optional<DayTotal> findTotal(Database& database, std::int64_t day, const Address& meter)
{
    std::optional<DayTotal> found;
    database.forEachRow("SELECT total FROM days_1 WHERE day = ? AND meter = ?", {day, meterNumberOf(meter)},
                        [&](Database::Row& row) {
                            found = unpackTotal(day, meter, row.blob());
                            require(found.has_value(), "total");
                        });
    return found;
}

void putTotal(Database& database, const DayTotal& total)
{
    const std::int64_t day = dayNumberOf(total.day);
    if (const auto stored = findTotal(database, day, total.meter)) {
        const bool isSame =
            stored->total.text() == total.total.text() && abs(stored->receivedAt - total.receivedAt) <= 2s;
        if (isSame || !total.replaces(*stored))
            return;
    }
    const Bytes packed = packTotal(total);
    database.execute(PutDay, {day, meterNumberOf(total.meter), ByteView(packed)});
}

/// A step through the index for each, not a scan of every row.
std::vector<std::int64_t> daysIn(Database& database)
{
    std::vector<std::int64_t> days;
    for (bool isAtEnd = false; !isAtEnd;) {
        const std::int64_t last = days.empty() ? -1 : days.back();
        isAtEnd = true;
        database.forEachRow("SELECT day, meter, total FROM days_1 WHERE day > ? ORDER BY day LIMIT 1", {last},
                            [&](Database::Row& row) {
                                days.push_back(row.number());
                                const Address meter = Address::unpack(row.number());
                                // A flipped bit in a day would otherwise skip all the days up to it.
                                require(days.back() > last && unpackTotal(days.back(), meter, row.blob()), "day");
                                isAtEnd = false;
                            });
    }
    return days;
}

/// A clock that is wrong by years must not wipe the file, so the calendar alone costs only a day for each new one.
void dropOldDays(Database& database, const HistoryFile::Span& span, std::size_t dayCountBefore)
{
    const std::vector<std::int64_t> days = daysIn(database);
    const auto kept = static_cast<std::size_t>(span.kept.count());
    const std::size_t surplus = days.size() - std::min(days.size(), kept);
    const std::size_t added = days.size() - std::min(days.size(), dayCountBefore);
    for (std::size_t index = 0; index < days.size(); ++index)
        if (index < surplus ||
            (index < added && span.hasExpired(std::chrono::sys_days(std::chrono::days(days[index])))))
            database.execute("DELETE FROM days_1 WHERE day = ?", {days[index]});
}

/// A day that the clock lives through a second time had the wrong date before. Later days wait for their turn, for
/// it may be the present clock that is wrong.
void dropTodaysFuture(Database& database, const HistoryFile::Span& span)
{
    const std::int64_t day = dayNumberOf(span.today.value_or(Date()));
    std::vector<std::int64_t> meters;
    database.forEachRow("SELECT meter, total FROM days_1 WHERE day = ?", {day}, [&](Database::Row& row) {
        const std::int64_t meter = row.number();
        if (const auto total = unpackTotal(day, Address::unpack(meter), row.blob());
            total && span.liesAhead(total->receivedAt))
            meters.push_back(meter);
    });
    for (const std::int64_t meter : meters)
        database.execute(DeleteTotal, {day, meter});
}

/// Only a new file gets the table: in any other, its lack is damage.
Database openHistory(const fs::path& file)
{
    Database database(file.string(), Database::Use::Write);
    database.executeScript(OpenHistory);
    if (database.queryNumber("PRAGMA page_count") == 0)
        database.executeScript(fmt::format("PRAGMA page_size = {}; {}", HistoryPageSize, CreateDays).c_str());
    return database;
}

void removeWithJournal(const fs::path& file)
{
    fs::remove(file.string() + "-journal");
    fs::remove(file);
}

} // namespace

bool HistoryFile::exists() const
{
    std::error_code ignored;
    return fs::exists(m_path, ignored);
}

Result<> HistoryFile::use(const std::function<void(Database&)>& work)
try {
    const auto attempt = [&] {
        Database database = openHistory(m_path);
        work(database);
    };
    if (!exists())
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

void HistoryFile::repair(const std::string& damage)
{
    const fs::path fresh = m_path.string() + ".unfinished";
    removeWithJournal(fresh);
    createPrivate(fresh);
    std::size_t kept = 0;
    {
        Database to = openHistory(fresh);
        to.executeScript("BEGIN");
        scanHistoryPages(m_path, [&](std::int64_t day, std::int64_t meter, ByteView packed) {
            if (unpackTotal(day, Address::unpack(meter), packed)) {
                to.execute(PutDay, {day, meter, packed});
                ++kept;
            }
        });
        to.executeScript("COMMIT");
    }
    fs::remove(m_path.string() + "-journal");
    fs::rename(fresh, m_path);
    m_finding = fmt::format(
        "{} was damaged ({}); the daily readings that could be saved are kept ({}), and any others are gaps",
        m_path.filename().string(), damage, kept);
}

Result<> HistoryFile::write(const HistoryUpdate& update, const Span& span)
try {
    if ((update.erasesAll || span.kept.count() == 0) && exists())
        removeWithJournal(m_path);
    if (span.kept.count() == 0 || (update.totals.empty() && !exists()))
        return {};
    const bool hasSpace = update.totals.empty() || fs::space(m_path.parent_path()).available >= SpaceLeftToOthers;

    Result<> written = use([&](Database& database) {
        // Some damage hides rows, and makes no query fail.
        if (std::exchange(m_checkedOn, span.today) != span.today)
            require(database.isSound(), "pages");
        database.executeScript("BEGIN");
        if (span.dayHasJustBegun)
            dropTodaysFuture(database, span);
        const std::vector<std::int64_t> days = daysIn(database);
        for (const std::int64_t day : days)
            for (const Address& meter : update.erased)
                database.execute(DeleteTotal, {day, meterNumberOf(meter)});
        for (const auto& [key, total] : update.totals)
            if (hasSpace && !span.hasExpired(total.day))
                putTotal(database, total);
        dropOldDays(database, span, days.size());
        database.executeScript("COMMIT");
    });
    if (written && !hasSpace)
        return failure("less than {} MiB are free on the disk", SpaceLeftToOthers >> 20);
    return written;
} catch (const fs::filesystem_error& error) {
    return failure("{}: {}", m_path.filename().string(), error.code().message());
}

Result<std::vector<DayTotal>> HistoryFile::ofMeter(const Address& meter)
{
    std::vector<DayTotal> totals;
    const auto read = [&](Database& database) {
        totals.clear();
        for (const std::int64_t day : daysIn(database))
            if (const auto total = findTotal(database, day, meter))
                totals.push_back(*total);
    };
    return (exists() ? use(read) : Result<>()).map([&] { return totals; });
}

Result<std::vector<DayTotal>> HistoryFile::onDay(Date day, const std::vector<Address>& meters)
{
    std::vector<DayTotal> totals;
    const auto read = [&](Database& database) {
        totals.clear();
        for (const Address& meter : meters)
            if (const auto total = findTotal(database, dayNumberOf(day), meter))
                totals.push_back(*total);
    };
    return (exists() ? use(read) : Result<>()).map([&] { return totals; });
}

} // namespace bridge::meterdb

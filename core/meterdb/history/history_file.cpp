#include "meterdb/history/history_file.h"

#include "meterdb/store/database.h"
#include "meterdb/store/row_file.h"
#include "wmbus/security/primitives.h"

namespace bridge::meterdb {
namespace {

namespace fs = std::filesystem;

// By day first, so that a day's totals are written as one run of pages, and not into a page for each meter.
// The table's name is the format's version.
constexpr auto OpenHistory =
    "PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA cache_size = -256; PRAGMA temp_store = MEMORY;"
    "CREATE TABLE IF NOT EXISTS days_1 (day INTEGER, meter INTEGER, total BLOB, PRIMARY KEY (day, meter)) WITHOUT "
    "ROWID";
constexpr auto PutDay = "INSERT OR REPLACE INTO days_1 VALUES (?, ?, ?)";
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

void putTotal(Database& database, const DayTotal& total, CalendarTime now)
{
    const std::int64_t day = dayNumberOf(total.day);
    if (const auto stored = findTotal(database, day, total.meter)) {
        const bool isSame =
            stored->total.text() == total.total.text() && abs(stored->receivedAt - total.receivedAt) <= 2s;
        // One from the future was written under a wrong clock.
        if (isSame || (stored->receivedAt > total.receivedAt && stored->receivedAt <= now))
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

void copyWhatIsLeft(Database& from, Database& to)
{
    using namespace std::chrono;
    for (std::int64_t day = dayNumberOf(year(2025) / 1 / 1); day < dayNumberOf(year(2125) / 1 / 1); ++day) {
        const auto copy = [&](Database::Row& row) {
            const std::int64_t meter = row.number();
            if (const ByteView packed = row.blob(); unpackTotal(day, Address::unpack(meter), packed))
                to.execute(PutDay, {day, meter, packed});
        };
        try {
            from.forEachRow("SELECT meter, total FROM days_1 WHERE day = ?", {day}, copy);
        } catch (const StoreError& error) {
            if (error.kind() != StoreError::Kind::Damaged)
                throw;
        }
    }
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
        Database database(m_path.string(), Database::Use::Write);
        database.executeScript(OpenHistory);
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
    {
        Database to(fresh.string(), Database::Use::Write);
        to.executeScript(OpenHistory);
        to.executeScript("BEGIN");
        try {
            Database from(m_path.string(), Database::Use::Inspect);
            copyWhatIsLeft(from, to);
        } catch (const StoreError& error) {
            if (error.kind() != StoreError::Kind::Damaged)
                throw;
        }
        to.executeScript("COMMIT");
    }
    fs::remove(m_path.string() + "-journal");
    fs::rename(fresh, m_path);
    m_finding =
        fmt::format("{} was damaged ({}); the daily readings that could be read are kept, and the rest are gaps",
                    m_path.filename().string(), damage);
}

Result<> HistoryFile::write(const HistoryUpdate& update, const Span& span)
try {
    if ((update.erasesAll || span.kept.count() == 0) && exists())
        removeWithJournal(m_path);
    if (span.kept.count() == 0 || (update.totals.empty() && !exists()))
        return {};
    const bool hasSpace = update.totals.empty() || fs::space(m_path.parent_path()).available >= SpaceLeftToOthers;

    const Result<> written = use([&](Database& database) {
        database.executeScript("BEGIN");
        const std::vector<std::int64_t> days = daysIn(database);
        for (const std::int64_t day : days)
            for (const Address& meter : update.erased)
                database.execute("DELETE FROM days_1 WHERE day = ? AND meter = ?", {day, meterNumberOf(meter)});
        for (const auto& [key, total] : update.totals)
            if (hasSpace && !span.hasExpired(total.day))
                putTotal(database, total, span.now);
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

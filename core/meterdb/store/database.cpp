#include "meterdb/store/database.h"

#include <algorithm>
#include <filesystem>
#include <fmt/core.h>
#include <sqlite3.h>
#include <system_error>

namespace bridge::meterdb {

void Database::Release::operator()(sqlite3* handle) const
{
    sqlite3_close_v2(handle);
}

void Database::Release::operator()(sqlite3_stmt* statement) const
{
    sqlite3_finalize(statement);
}

StoreError StoreError::tooNew(std::int64_t version, std::int64_t ours)
{
    return {Kind::TooNew,
            fmt::format("it has format version {}, from a newer wmbus-bridge; this one reads up to {}", version, ours)};
}

bool StoreError::saysNothingOfFile() const
{
    return std::ranges::count(std::array{EOVERFLOW, EMFILE, ENFILE, ENOMEM, ENOSYS, EAGAIN, EINTR}, m_errorNumber) > 0;
}

void require(bool condition, std::string_view what)
{
    if (!condition)
        throw StoreError(StoreError::Kind::Damaged, fmt::format("it holds an impossible {}", what));
}

Database::Database(const std::string& path, Use use)
{
    const bool hasSideFile = std::ranges::any_of(SideFiles, [&](std::string_view end) {
        std::error_code error;
        return std::filesystem::file_size(path + std::string(end), error) > 0 && !error;
    });
    std::string name = "file:";
    for (const char letter : path)
        name += letter == '/' && name.size() > 5 ? "/" : fmt::format("%{:02X}", static_cast<Byte>(letter));
    // Neither locks nor shared memory, so that a read-only file system can be read. The folder has its own lock.
    open(use == Use::Inspect && !hasSideFile ? name + "?immutable=1" : name,
         use == Use::Inspect ? "unix-none" : nullptr);
    sqlite3_db_config(m_handle.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, use == Use::Inspect ? 1 : 0, nullptr);
    executeScript("PRAGMA locking_mode = EXCLUSIVE");
}

Database::Database(ByteView image)
{
    constexpr std::size_t JournalKindAt = 18;
    open(":memory:", nullptr);
    if (image.empty())
        return;
    auto* copy = static_cast<Byte*>(sqlite3_malloc64(image.size()));
    if (copy == nullptr)
        throw StoreError(StoreError::Kind::Unavailable, "out of memory");
    std::ranges::copy(image, copy);
    if (image.size() > JournalKindAt + 1) // memory has no write-ahead log
        copy[JournalKindAt] = copy[JournalKindAt + 1] = 1;
    const auto size = static_cast<sqlite3_int64>(image.size());
    check(sqlite3_deserialize(m_handle.get(), "main", copy, size, size,
                              SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE));
}

Database::Database(std::size_t room)
{
    open(":memory:", nullptr);
    auto* memory = static_cast<Byte*>(sqlite3_malloc64(room));
    check(sqlite3_deserialize(m_handle.get(), "main", memory, 0,
                              memory != nullptr ? static_cast<sqlite3_int64>(room) : 0,
                              SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE));
    executeScript("PRAGMA cache_size = -128");
}

void Database::open(const std::string& name, const char* fileSystem)
{
    sqlite3* handle = nullptr;
    const int status = sqlite3_open_v2(name.c_str(), &handle,
                                       SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI, fileSystem);
    m_handle.reset(handle);
    check(status);
    sqlite3_busy_timeout(handle, 2000);
    // A backup comes from outside, and we use neither of these.
    sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
    sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
}

void Database::check(int status) const
{
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return;
    std::string cause = sqlite3_errmsg(m_handle.get());
    const int number = status == SQLITE_IOERR || status == SQLITE_CANTOPEN ? sqlite3_system_errno(m_handle.get()) : 0;
    if (number != 0)
        cause += " (" + std::generic_category().message(number) + ")";
    // Our statements are fixed, so a plain error means a table is not what we left.
    const bool damaged = status == SQLITE_CORRUPT || status == SQLITE_NOTADB || status == SQLITE_ERROR;
    throw StoreError(damaged ? StoreError::Kind::Damaged : StoreError::Kind::Unavailable, cause,
                     status == SQLITE_NOMEM ? ENOMEM : number);
}

void Database::executeScript(const char* sql)
{
    check(sqlite3_exec(m_handle.get(), sql, nullptr, nullptr, nullptr));
}

sqlite3_stmt* Database::prepare(const char* sql, std::initializer_list<Value> values)
{
    auto& cached = m_statements[sql];
    if (!cached) {
        sqlite3_stmt* prepared = nullptr;
        check(sqlite3_prepare_v2(m_handle.get(), sql, -1, &prepared, nullptr));
        cached.reset(prepared);
    }
    sqlite3_stmt* statement = cached.get();
    sqlite3_reset(statement);
    int index = 0;
    for (const Value& value : values) {
        ++index;
        if (const auto* number = std::get_if<std::int64_t>(&value))
            check(sqlite3_bind_int64(statement, index, *number));
        else if (const auto* text = std::get_if<std::string_view>(&value))
            check(sqlite3_bind_text(statement, index, text->empty() ? "" : text->data(), static_cast<int>(text->size()),
                                    nullptr));
        else if (const auto* blob = std::get_if<ByteView>(&value))
            check(sqlite3_bind_blob(statement, index, blob->data(), static_cast<int>(blob->size()), nullptr));
        else
            check(sqlite3_bind_null(statement, index));
    }
    return statement;
}

bool Database::step(sqlite3_stmt* statement)
{
    const int status = sqlite3_step(statement);
    check(status);
    return status == SQLITE_ROW;
}

void Database::execute(const char* sql, std::initializer_list<Value> values)
{
    step(prepare(sql, values));
}

std::int64_t Database::queryNumber(const char* sql)
{
    std::int64_t number = 0;
    forEachRow(sql, {}, [&](Row& row) { number = row.number(); });
    return number;
}

bool Database::isSound(std::string_view table)
{
    bool sound = false;
    const auto read = [&](Row& row) { sound = row.text() == "ok"; };
    if (table.empty())
        forEachRow("PRAGMA quick_check(1)", {}, read);
    else
        forEachRow("SELECT * FROM pragma_quick_check(?)", {table}, read);
    return sound;
}

ByteView Database::image()
{
    sqlite3_int64 size = 0;
    const Byte* bytes = sqlite3_serialize(m_handle.get(), "main", &size, SQLITE_SERIALIZE_NOCOPY);
    if (bytes == nullptr)
        throw StoreError(StoreError::Kind::Unavailable, "it is not in one piece of memory");
    return {bytes, static_cast<std::size_t>(size)};
}

std::optional<std::int64_t> Database::Row::optionalNumber()
{
    const int column = m_column++;
    if (sqlite3_column_type(m_statement, column) == SQLITE_NULL)
        return std::nullopt;
    return sqlite3_column_int64(m_statement, column);
}

ByteView Database::Row::blob()
{
    const int column = m_column++;
    const auto* bytes = static_cast<const Byte*>(sqlite3_column_blob(m_statement, column));
    return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(m_statement, column))};
}

} // namespace bridge::meterdb

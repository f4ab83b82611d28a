#pragma once

#include "base/bytes.h"

#include <array>
#include <map>
#include <memory>
#include <stdexcept>
#include <variant>

struct sqlite3;
struct sqlite3_stmt;

namespace bridge::meterdb {

/// Thrown inside the store only; `Store` turns it into a result.
class StoreError : public std::runtime_error {
public:
    enum class Kind { Damaged, TooNew, Unavailable };

    StoreError(Kind kind, const std::string& cause, int errorNumber = 0)
        : std::runtime_error(cause), m_kind(kind), m_errorNumber(errorNumber)
    {
    }
    static StoreError tooNew(std::int64_t version, std::int64_t ours);
    Kind kind() const { return m_kind; }
    /// The system has failed, and not the file or its disk.
    bool saysNothingOfFile() const;

private:
    Kind m_kind;
    int m_errorNumber;
};

void require(bool condition, std::string_view what);

/// The files that SQLite may keep beside a database, by the ends of their names.
constexpr std::array<std::string_view, 2> SideFiles{"-wal", "-journal"};

/// A small wrapper around SQLite. Values reach a query only as parameters.
class Database {
public:
    using Value = std::variant<std::monostate, std::int64_t, std::string_view, ByteView>;

    /// Hands out a result row's columns from left to right.
    class Row {
    public:
        explicit Row(sqlite3_stmt* statement) : m_statement(statement) {}
        std::optional<std::int64_t> optionalNumber();
        std::int64_t number() { return optionalNumber().value_or(0); }
        ByteView blob();
        std::string text() { return std::string(asText(blob())); }

    private:
        sqlite3_stmt* m_statement;
        int m_column = 0;
    };

    /// To inspect a file changes nothing in it, except that an interrupted write is undone.
    enum class Use { Inspect, Write };

    /// Opens an existing file; for reading only, if it cannot be written.
    Database(const std::string& path, Use use);
    /// In memory, starting from the bytes of a database file, if any.
    explicit Database(ByteView image);
    /// Empty, in one piece of memory that `image` shows. So many bytes are set aside, and cost nothing until they are
    /// used.
    explicit Database(std::size_t room);

    void executeScript(const char* sql);
    /// `sql` must be a literal: its address finds the prepared statement again.
    void execute(const char* sql, std::initializer_list<Value> values = {});
    std::int64_t queryNumber(const char* sql);
    /// Whether SQLite finds its own structure sound: of one table, or with an empty name of all.
    bool isSound(std::string_view table = "");
    /// It lasts until the next change.
    ByteView image();

    template <typename Visitor>
    void forEachRow(const char* sql, std::initializer_list<Value> values, Visitor visit)
    {
        for (sqlite3_stmt* statement = prepare(sql, values); step(statement);) {
            Row row(statement);
            visit(row);
        }
    }

private:
    struct Release {
        void operator()(sqlite3* handle) const;
        void operator()(sqlite3_stmt* statement) const;
    };

    void open(const std::string& name, const char* fileSystem);
    void check(int status) const;
    sqlite3_stmt* prepare(const char* sql, std::initializer_list<Value> values);
    bool step(sqlite3_stmt* statement);

    std::unique_ptr<sqlite3, Release> m_handle;
    std::map<const char*, std::unique_ptr<sqlite3_stmt, Release>> m_statements;
};

} // namespace bridge::meterdb

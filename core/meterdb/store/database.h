#pragma once

#include "base/bytes.h"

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

    StoreError(Kind kind, const std::string& cause) : std::runtime_error(cause), m_kind(kind) {}
    Kind kind() const { return m_kind; }

private:
    Kind m_kind;
};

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

    /// Opens an existing file; for reading only, if it cannot be written.
    explicit Database(const std::string& path);
    /// In memory, starting from the bytes of a database file, if any.
    explicit Database(ByteView image = {});

    void executeScript(const char* sql);
    /// `sql` must be a literal: its address finds the prepared statement again.
    void execute(const char* sql, std::initializer_list<Value> values = {});
    std::int64_t queryNumber(const char* sql);
    Bytes image();

    template <typename Visitor>
    void forEachRow(const char* sql, Visitor visit)
    {
        for (sqlite3_stmt* statement = prepare(sql, {}); step(statement);) {
            Row row(statement);
            visit(row);
        }
    }

private:
    struct Release {
        void operator()(sqlite3* handle) const;
        void operator()(sqlite3_stmt* statement) const;
    };

    void open(const char* path);
    void check(int status) const;
    sqlite3_stmt* prepare(const char* sql, std::initializer_list<Value> values);
    bool step(sqlite3_stmt* statement);

    std::unique_ptr<sqlite3, Release> m_handle;
    std::map<const char*, std::unique_ptr<sqlite3_stmt, Release>> m_statements;
};

} // namespace bridge::meterdb

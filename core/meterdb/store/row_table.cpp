#include "meterdb/store/row_table.h"

#include <bit>
#include <fmt/core.h>

namespace bridge::meterdb {
namespace {

constexpr std::int64_t ApplicationId = 0x774D4272; // "wMBr"

std::int64_t asColumn(RowKind kind)
{
    return static_cast<std::int64_t>(kind);
}

Row soundRow(ByteView sealed)
{
    const auto row = unsealRow(sealed);
    if (!row)
        throw StoreError(StoreError::Kind::Damaged, "a row fails its checksum");
    return *row;
}

void putRow(Database& database, const Row& row)
{
    database.execute("REPLACE INTO rows VALUES (?, ?, ?)",
                     {asColumn(row.key.kind), static_cast<std::int64_t>(row.key.id), row.sealed});
}

void applyEdit(Database& database, const RowEdit& edit, Head& head)
{
    const auto first = static_cast<std::int64_t>(edit.id.value_or(std::numeric_limits<std::int64_t>::min()));
    const auto last = static_cast<std::int64_t>(edit.id.value_or(std::numeric_limits<std::int64_t>::max()));
    bool isThere = false;
    database.forEachRow("SELECT sealed FROM rows WHERE kind = ? AND id BETWEEN ? AND ?",
                        {asColumn(edit.kind), first, last}, [&](Database::Row& columns) {
                            head.add(soundRow(columns.blob()), -1);
                            isThere = true;
                        });
    if (!edit.sealed.empty()) {
        const Row row = soundRow(edit.sealed);
        head.add(row);
        putRow(database, row);
    } else if (isThere) {
        database.execute("DELETE FROM rows WHERE kind = ? AND id BETWEEN ? AND ?", {asColumn(edit.kind), first, last});
    }
}

void commitWith(Database& database, const Head& head)
{
    const Bytes sealed = head.sealed();
    putRow(database, soundRow(sealed));
    database.execute("COMMIT");
}

/// The version in SQLite's header has no checksum. It is there for older releases, and for files that have no head.
bool differByOneBit(std::int64_t claimed, std::int64_t version)
{
    return std::has_single_bit(static_cast<std::uint32_t>(claimed ^ version));
}

void readAll(Database& database, const std::function<void(const Row&)>& visit, Inspection& found)
{
    Head counted;
    database.forEachRow("SELECT kind, id, sealed FROM rows ORDER BY kind, id", {}, [&](Database::Row& columns) {
        const std::int64_t kind = columns.number();
        const auto id = static_cast<std::uint64_t>(columns.number());
        const auto row = unsealRow(columns.blob());
        if (!row || asColumn(row->key.kind) != kind || row->key.id != id)
            found.damage = "a row fails its checksum";
        if (row && row->key.kind == RowKind::Head) {
            found.head = Head::of(*row);
            counted.generation = row->generation;
        } else if (row) {
            counted.add(*row);
            visit(*row);
        }
    });
    if (!found.damage && found.head != counted)
        found.damage = "rows are missing";
    if (!found.damage && !database.isSound())
        found.damage = "it fails SQLite's integrity check";
}

} // namespace

EditSource editsOf(const RowSource& rows, Generation generation)
{
    return [rows, generation](const RowSink& sink) {
        RowWriter writer(generation, sink);
        rows(writer);
    };
}

void createRows(Database& database, Generation generation, const EditSource& edits)
{
    database.executeScript(
        fmt::format("BEGIN; PRAGMA application_id = {}; PRAGMA user_version = {};"
                    "CREATE TABLE rows (kind INTEGER, id INTEGER, sealed BLOB, PRIMARY KEY (kind, id)) WITHOUT ROWID",
                    ApplicationId, Head::PresentVersion)
            .c_str());
    Head head{generation};
    edits([&](const RowEdit& edit) { applyEdit(database, edit, head); });
    commitWith(database, head);
}

void editRows(Database& database, Generation generation, const EditSource& edits)
{
    database.execute("BEGIN IMMEDIATE");
    std::optional<Head> head;
    database.forEachRow("SELECT sealed FROM rows WHERE kind = 0", {},
                        [&](Database::Row& columns) { head = Head::of(soundRow(columns.blob())); });
    require(head.has_value(), "head");
    head->generation = generation;
    edits([&](const RowEdit& edit) { applyEdit(database, edit, *head); });
    commitWith(database, *head);
}

Inspection inspectRows(Database& database, const std::function<void(const Row&)>& visit)
{
    Inspection found;
    std::int64_t claimed = Head::PresentVersion;
    try {
        const bool isOurs = database.queryNumber("PRAGMA application_id") == ApplicationId;
        const std::int64_t stated = database.queryNumber("PRAGMA user_version");
        const bool hasOldTables =
            database.queryNumber("SELECT count(*) FROM sqlite_schema WHERE name = 'statuses'") > 0;
        if ((stated == 1 && isOurs) || (hasOldTables && (stated == 1 || differByOneBit(stated, 1))))
            return {.isVersion1 = true};
        claimed = isOurs ? stated : 0;
        readAll(database, visit, found);
    } catch (const StoreError& error) {
        if (error.kind() == StoreError::Kind::TooNew)
            throw;
        found.damage = error.what();
    }
    if (claimed > Head::PresentVersion && !(found.head && differByOneBit(claimed, Head::PresentVersion)))
        throw StoreError::tooNew(claimed, Head::PresentVersion);
    if (claimed != Head::PresentVersion)
        found.damage = found.head ? "its header is wrong" : "it was not written by wmbus-bridge";
    return found;
}

} // namespace bridge::meterdb

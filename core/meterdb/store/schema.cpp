#include "meterdb/store/schema.h"

namespace bridge::meterdb::schema {
namespace {

constexpr std::int64_t ApplicationId = 0x774D4272; // "wMBr"

/// Entry n takes version n to n + 1. Released entries never change; each needs a sample in tests/samples.
/// Addresses are in their packed form, and times are microseconds on the appliance's time line.
constexpr std::array Migrations{
    R"(
    CREATE TABLE properties (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE meters (address INTEGER PRIMARY KEY,
        key BLOB, primary_address INTEGER, adapter INTEGER, wire_id INTEGER,
        locked INTEGER, container INTEGER, keeps_layouts INTEGER, name TEXT);
    CREATE TABLE expected (id_and_manufacturer INTEGER PRIMARY KEY,
        key BLOB, primary_address INTEGER, adapter INTEGER, wire_id INTEGER,
        locked INTEGER, container INTEGER, keeps_layouts INTEGER, name TEXT);
    CREATE TABLE statuses (address INTEGER PRIMARY KEY,
        heard_at INTEGER, mode INTEGER, rssi INTEGER, verdict INTEGER, protection INTEGER, encryption INTEGER,
        adapter INTEGER, signature INTEGER, working_key INTEGER, counter INTEGER, sent_ciphertext INTEGER);
    CREATE TABLE readings (address INTEGER, position INTEGER,
        telegram BLOB, crc INTEGER, heard_at INTEGER, day INTEGER, mode INTEGER, rssi INTEGER,
        decrypted_by_radio INTEGER, PRIMARY KEY (address, position)) WITHOUT ROWID;
    CREATE TABLE formats (format BLOB NOT NULL, rank INTEGER);
    )",
};

} // namespace

std::int64_t currentVersion()
{
    return Migrations.size();
}

std::int64_t versionOf(Database& database)
{
    const std::int64_t version = database.queryNumber("PRAGMA user_version");
    if (version > currentVersion())
        throw StoreError(StoreError::Kind::TooNew,
                         fmt::format("it has format version {}, from a newer wmbus-bridge; this one reads up to {}",
                                     version, currentVersion()));
    const bool blank = version == 0 && database.queryNumber("SELECT count(*) FROM sqlite_schema") == 0;
    if (!blank && (version < 1 || database.queryNumber("PRAGMA application_id") != ApplicationId))
        throw StoreError(StoreError::Kind::Damaged, "it was not written by wmbus-bridge");
    return version;
}

void migrate(Database& database)
{
    const std::int64_t version = versionOf(database);
    if (version == currentVersion())
        return;
    for (const char* step : std::span(Migrations).subspan(static_cast<std::size_t>(version)))
        database.executeScript(step);
    database.executeScript(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", ApplicationId, currentVersion()).c_str());
}

void checkIntegrity(Database& database)
{
    bool sound = false;
    database.forEachRow("PRAGMA quick_check(1)", [&](Database::Row& row) { sound = row.text() == "ok"; });
    if (!sound)
        throw StoreError(StoreError::Kind::Damaged, "it fails its integrity check");
}

} // namespace bridge::meterdb::schema

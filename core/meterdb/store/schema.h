#pragma once

#include "meterdb/delta.h"
#include "meterdb/store/database.h"

/// The tables, and how a `Delta` goes into and comes out of them. All of these throw `StoreError`.
namespace bridge::meterdb::schema {

std::int64_t currentVersion();
/// 0 for a database with nothing in it. Throws for a foreign one and for one from a newer release.
std::int64_t versionOf(Database& database);
/// Brings any older version, and an empty database, up to date. Call it inside a transaction.
void migrate(Database& database);
void checkIntegrity(Database& database);

void write(Database& database, const Delta& delta);
Delta read(Database& database);

} // namespace bridge::meterdb::schema

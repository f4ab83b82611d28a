#include "meterdb/store/backup.h"

#include "meterdb/store/contents.h"
#include "meterdb/store/row_table.h"
#include "meterdb/store/version1.h"

namespace bridge::meterdb {
namespace {

Recovered salvageBackup(Database& database, const Inspection& found, ByteView backup)
{
    Salvage salvage;
    const auto add = [&](const Row& row) { salvage.add(row); };
    inspectRows(database, add);
    if (found.head)
        add(*unsealRow(found.head->sealed()));
    if (!salvage.hasWholeSetup() || !salvage.hasWholeReadings())
        scanForRows(backup, add);
    return salvage.recovered();
}

} // namespace

Result<Bytes> toBackup(Snapshot snapshot)
try {
    constexpr Generation First = 1;
    snapshot.setup.configuration.value().web = {};
    const RowSource rows = [&](RowWriter& writer) {
        writeRows(writer, snapshot.setup);
        writeRows(writer, snapshot.clock.value());
        writeRows(writer, snapshot.readings);
    };
    Database database;
    createRows(database, First, editsOf(rows, First));
    snapshot = {}; // its memory serves for the image
    return std::move(database).image();
} catch (const StoreError& error) {
    return failure("cannot make a backup: {}", error.what());
}

Result<Recovered> fromBackup(ByteView backup)
try {
    Database database(backup);
    Recovered content;
    const Inspection found = inspectRows(database, [&](const Row& row) { readRow(row, content.snapshot); });
    if (found.isVersion1)
        content = readVersion1(database);
    else if (found.damage)
        content = salvageBackup(database, found, backup);
    const Setup& setup = content.snapshot.setup;
    if (!setup.configuration && setup.meterCount() == 0)
        return failure("this is not a usable backup: {}",
                       backup.empty() ? "it is empty" : found.damage.value_or("it holds no meters and no settings"));
    content.setupIsWhole = content.setupIsWhole && setup.configuration;
    return content;
} catch (const StoreError& error) {
    return failure("this is not a usable backup: {}", error.what());
}

} // namespace bridge::meterdb

#include "meterdb/store/backup.h"

#include "meterdb/store/contents.h"
#include "meterdb/store/row_table.h"
#include "meterdb/store/version1.h"

namespace bridge::meterdb {
namespace {

constexpr Generation OnlyGeneration = 1;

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

void BackupWriter::take(Snapshot& part)
{
    Bytes sealed;
    RowWriter rows(OnlyGeneration, [&](const RowEdit& row) { append(sealed, row.sealed); });
    part.setup.configuration.value().web = {};
    writeRows(rows, part.setup);
    writeRows(rows, part.readings);
    m_parts.push_back(toBytes(sealed));
    part = {{part.setup.configuration, part.setup.observations, {}, {}, {}, part.setup.highestSlot}};
}

Result<Bytes> BackupWriter::finish(const SavedClock& clock) &&
try {
    Database database;
    createRows(database, OnlyGeneration, [&](const RowSink& sink) {
        // One by one, so that their memory serves for the pages.
        for (; !m_parts.empty(); m_parts.pop_front())
            scanForRows(m_parts.front(), [&](const Row& row) {
                sink({row.key.kind, row.key.id, toBytes(row.sealed)});
            });
        RowWriter rows(OnlyGeneration, sink);
        writeRows(rows, clock);
    });
    return std::move(database).image();
} catch (const StoreError& error) {
    return failure("cannot make a backup: {}", error.what());
}

Result<Bytes> toBackup(Snapshot snapshot)
{
    const SavedClock clock = snapshot.clock.value();
    BackupWriter writer;
    writer.take(snapshot);
    return std::move(writer).finish(clock);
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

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

/// By its header. The ledger's rows follow it.
std::size_t databaseSizeIn(ByteView backup)
{
    constexpr std::size_t HeaderSize = 100;
    const std::size_t size =
        backup.size() >= HeaderSize ? bigEndian(backup.subspan(16, 2)) * bigEndian(backup.subspan(28, 4)) : 0;
    return size > 0 && size < backup.size() && unsealRow(backup.subspan(size)) ? size : backup.size();
}

} // namespace

Result<> BackupWriter::take(Snapshot& part)
try {
    constexpr std::size_t BytesForMeter = 512;
    part.setup.configuration.value().web = {};
    const EditSource edits = editsOf(
        [&](RowWriter& rows) {
            writeRows(rows, part.setup);
            writeRows(rows, part.clock.value());
            writeRows(rows, part.readings);
        },
        OnlyGeneration);
    if (m_database)
        editRows(*m_database, OnlyGeneration, edits);
    else
        createRows(m_database.emplace((m_meters + 64) * BytesForMeter), OnlyGeneration, edits);
    m_bytes = m_database->image();
    part = {{part.setup.configuration, part.setup.observations, {}, {}, {}, part.setup.highestSlot}};
    return {};
} catch (const StoreError& error) {
    return failure("cannot make a backup: {}", error.what());
}

Result<Bytes> toBackup(Snapshot snapshot)
{
    BackupWriter writer(snapshot.setup.meterCount());
    return writer.take(snapshot).map([&] { return toBytes(writer.bytes()); });
}

Result<Recovered> fromBackup(ByteView backup)
try {
    Database database(backup.first(databaseSizeIn(backup)));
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

#include "app/cli/commands.h"
#include "app/cli/consent.h"
#include "app/cli/meter_tables.h"
#include "app/cli/output_file.h"
#include "app/cli/progress.h"
#include "app/json/meter_export.h"
#include "app/lists/export.h"
#include "base/text.h"
#include "meterdb/store/backup.h"

#include <fstream>
#include <unistd.h>

namespace bridge::app {
namespace {

struct FileFlags {
    std::string file;
    std::optional<std::string> at;
    std::uint16_t within = 0;
    bool json = false;
    bool withKeys = false;
    bool yes = false;
    bool salvage = false;
    bool force = false;

    bool isStandardOutput() const { return file.empty() || file == "-"; }
    bool isWorkbook() const { return lowered(file).ends_with(".xlsx"); }
};

bool wouldOverwrite(const FileFlags& flags)
{
    std::error_code absent;
    return !flags.force && !flags.isStandardOutput() && std::filesystem::is_regular_file(flags.file, absent) &&
           std::filesystem::file_size(flags.file, absent) > 0;
}

Result<> checkExportFile(const FileFlags& flags)
{
    if (auto named = checkOutputName(flags.file, true); !named || !wouldOverwrite(flags))
        return named;
    if (flags.isWorkbook()) {
        const bool isOurs =
            isOwnWorkbook(readFile(flags.file, LargestExport).value_or(Bytes()), json::ExportWorkbookKind);
        return isOurs ? Result<>()
                      : failure("{} exists and is no export of ours, so it is left as it is; --force overwrites it",
                                flags.file);
    }
    std::string start(4096, '\0');
    start.resize(static_cast<std::size_t>(std::ifstream(flags.file).read(start.data(), std::ssize(start)).gcount()));
    if (!isUneditedExport(start))
        return failure("{} exists and is no export of ours, so it is left as it is; --force overwrites it", flags.file);
    if (isExportWithKeys(start) && !flags.withKeys)
        return failure("{} holds keys, and this export would not; give --show-keys, or --force", flags.file);
    return {};
}

Result<> guardOldExport(const FileFlags& flags, const std::vector<MeterView>& meters)
{
    if (!wouldOverwrite(flags))
        return {};
    const auto list = readMeterList(flags.file, {});
    if (!list)
        return failure("what {} holds cannot be told, so it is left as it is; --force overwrites it ({})", flags.file,
                       list.error());
    Holdings old;
    for (const ListEntry& entry : list->entries)
        old.add(meterdb::idOf(entry.meter), entry.edit.name.value_or(""), entry.edit.key.value_or(std::nullopt));
    Holdings next;
    for (const MeterView& meter : meters)
        next.add(meterdb::idOf(meter.meter), meter.name, meter.key);
    return guardOldFile(flags.file, old, next);
}

Bytes exportText(const std::vector<MeterView>& meters, const FileFlags& flags)
{
    const bool isJson = flags.json || lowered(flags.file).ends_with(".json");
    json::MeterExport list(isJson ? json::ListFormat::Json : json::ListFormat::Csv, flags.withKeys);
    std::string text = list.start();
    for (const MeterView& meter : meters)
        text += list.add(meter);
    text += list.end();
    if (!isJson && std::ranges::any_of(text, [](char byte) { return (byte & 0x80) != 0; }))
        text.insert(0, ByteOrderMark);
    return toBytes(asBytes(text));
}

Result<> runExport(const std::string& state, const FileFlags& flags)
{
    const std::optional<Date> at = parseIsoDate(flags.at.value_or(""));
    if (flags.at && !at)
        return failure("--at: {} is no date; write it as 2026-12-31", excerpt(*flags.at));
    const auto views =
        checkExportFile(flags).and_then([&] { return fetchMeters(state, flags.withKeys, at, flags.within); });
    if (!views)
        return failure(views);
    if (auto guarded = guardOldExport(flags, *views); !guarded)
        return guarded;
    const Result<Bytes> content =
        flags.isWorkbook() ? json::exportWorkbook(*views, flags.withKeys) : exportText(*views, flags);
    if (!content)
        return failure(content);
    const auto gaps = std::ranges::count_if(*views, [](const MeterView& meter) { return meter.values.empty(); });
    if (at && gaps > 0)
        printWarnings({fmt::format(
            "no total of {} is kept for {}; --within takes a day nearby, and 'report' has exchanged meters too",
            isoText(*at), counted(gaps, "meter"))});
    return writeSecretOutput(flags.file, *content, flags.withKeys).map([&] {
        if (!flags.isStandardOutput())
            printLine(fmt::format("Wrote {} to {}, {} keys", counted(views->size(), "meter"), flags.file,
                                  flags.withKeys ? "with" : "without"));
    });
}

Holdings holdingsOf(const meterdb::Setup& setup, ByteView backup)
{
    Holdings all;
    std::set<meterdb::Generation> months;
    meterdb::scanForRows(backup, [&](const meterdb::Row& row) {
        if (row.key.kind == meterdb::RowKind::Totals)
            months.insert(row.generation);
    });
    all.months = months.size();
    for (const auto& [address, meter] : setup.meters)
        all.add(address.id, meter.setup.name, meter.setup.key);
    for (const auto& [id, entry] : setup.expected)
        all.add(id.id, entry.name, entry.key);
    if (const auto global = setup.configuration.value().settings.globalKey())
        all.keys.insert(global->reveal());
    return all;
}

Result<> guardOldBackup(const FileFlags& flags, MeterId serialNumber, ByteView backup)
{
    if (!wouldOverwrite(flags))
        return {};
    const Result<Bytes> oldFile = readFile(flags.file, LargestBackup);
    const auto old = oldFile.and_then(meterdb::fromBackup);
    // A store file has a setup, but no clock.
    if (!old || !old->snapshot.setup.configuration || !old->snapshot.clock)
        return failure("{} exists and is no backup, so it is left as it is; --force overwrites it", flags.file);
    const MeterId owner = old->snapshot.setup.configuration->settings.digits(config::Setting::SerialNumber);
    if (owner != serialNumber)
        return failure("{} is the backup of receiver {}, and this is {}, so it is left as it is; --force overwrites it",
                       flags.file, owner.text(), serialNumber.text());
    return meterdb::fromBackup(backup).and_then([&](const meterdb::Recovered& next) {
        return guardOldFile(flags.file, holdingsOf(old->snapshot.setup, *oldFile),
                            holdingsOf(next.snapshot.setup, backup));
    });
}

Result<std::pair<BackupMade, Bytes>> takeBackup(const std::string& state)
{
    const ProgressLine progress("Making the backup");
    const auto client = ControlClient::open(state, ControlClient::Need::Existing);
    const auto made = client ? (*client)->ask(MakeBackup()) : failure(client);
    if (!made)
        return failure(made);
    return (*client)->allPieces().map([&](Bytes backup) { return std::pair(*made, std::move(backup)); });
}

Result<> runBackup(const std::string& state, const FileFlags& flags)
{
    if (flags.file == "-" && ::isatty(STDOUT_FILENO) != 0)
        return failure("a backup is not text; name a file for it");
    const auto taken = checkOutputName(flags.file, false).and_then([&] { return takeBackup(state); });
    if (!taken)
        return failure(taken);
    return guardOldBackup(flags, taken->first.serialNumber, taken->second)
        .and_then([&] { return writeSecretOutput(flags.file, taken->second, true); })
        .map([&] {
            if (!flags.isStandardOutput())
                printLine(
                    fmt::format("Saved {} with all settings and daily readings to {}. It holds the keys: keep it safe.",
                                counted(taken->first.meters, "meter"), flags.file));
        });
}

void printRestored(const Restored& restored)
{
    const std::string meters = counted(restored.meters, "meter");
    const std::string receiver = restored.secondaryAddress.text();
    if (restored.isSalvaged)
        printLine(
            fmt::format("Salvaged {} {} the settings, and filled in what this appliance lacked.{} This is receiver {}",
                        meters, restored.hasSettings ? "and" : "but not",
                        restored.isWhole ? "" : " The file is damaged, and may have held more.", receiver));
    else
        printLine(fmt::format("Restored {}; this is now receiver {}", meters, receiver));
    if (restored.lostReadings && !restored.isSalvaged)
        printLine("Some readings in the file were damaged. Those meters answer once they are heard again.");
    printWarnings(restored.warnings);
}

Result<Restored> restoreFrom(ByteView backup, const RunRestore& request, const std::string& state)
{
    const ProgressLine progress("Restoring");
    const auto client = ControlClient::open(state, ControlClient::Need::Any);
    if (!client)
        return failure(client);
    for (Cursor in(backup); !in.atEnd();)
        if (const auto added = (*client)->ask(AddToRestore{toBytes(in.take(std::min(in.rest().size(), BytesInPiece)))});
            !added)
            return failure(added);
    return (*client)->ask(request);
}

Result<> runRestore(const std::string& state, const FileFlags& flags)
{
    const auto backup = readFile(flags.file == "-" ? "/dev/stdin" : flags.file, LargestBackup);
    if (!backup)
        return failure(backup);
    // A file that the appliance has set aside is known to be damaged, and to be older than what it has.
    const bool salvages = flags.salvage || contains(flags.file, ".db.damaged-");
    return withConsent(flags.yes,
                       [&](bool acceptsLoss) {
                           return restoreFrom(*backup, {salvages, acceptsLoss}, state);
                       })
        .map(printRestored);
}

} // namespace

void addExportCommand(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<FileFlags>();
    CLI::App* command = meters.add_subcommand(
        "export", "Write the meters with their main values, as CSV, JSON or .xlsx that import reads back");
    command->add_option("FILE", flags.file, "For its owner only; without it, standard output")->type_name("");
    command->add_flag("--json", flags.json, "JSON instead of CSV, as for a file named .json");
    command->add_flag("--show-keys,--with-keys", flags.withKeys, "Write the keys too");
    command->add_option("--at", flags.at, "Instead of the present values, each meter's closing readings of that day")
        ->type_name("YYYY-MM-DD");
    command->add_option("--within", flags.within, "For a meter without one, take that of a day up to so many away")
        ->type_name("DAYS")
        ->check(CLI::Range(0, 366).description(""))
        ->needs("--at");
    command->add_flag("--force", flags.force, "Overwrite a file that is no export, or that holds far more");
    commands.on(command, [&] { return runExport(commands.state(), flags); });
}

void addBackupCommands(Commands& commands)
{
    auto& flags = commands.make<FileFlags>();
    CLI::App* backup = commands.root().add_subcommand(
        "backup", "Save the whole appliance to a file: meters, keys, settings, identity, daily readings");
    backup->add_option("FILE", flags.file, "For its owner only; - is standard output")->required()->type_name("");
    backup->add_flag("--force", flags.force,
                     "Overwrite a file that is no backup of this receiver, or that holds far more");
    commands.on(backup, [&] { return runBackup(commands.state(), flags); });

    CLI::App* restore = commands.root().add_subcommand("restore", "Become the appliance that a backup was made of");
    restore->add_option("FILE", flags.file, "The backup, or a store file that was set aside; - is standard input")
        ->required()
        ->type_name("");
    restore->add_flag("--yes", flags.yes, "Do not ask before replacing meters");
    restore->add_flag("--salvage", flags.salvage, "Only fill in what the appliance lacks, even from a damaged file");
    commands.on(restore, [&] { return runRestore(commands.state(), flags); });
}

} // namespace bridge::app

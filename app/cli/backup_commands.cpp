#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"
#include "app/lists/export.h"
#include "app/system/events.h"
#include "base/text.h"

#include <sys/stat.h>
#include <unistd.h>

namespace bridge::app {
namespace {

struct FileFlags {
    std::string file;
    bool json = false;
    bool withKeys = false;
    bool yes = false;
    bool salvage = false;
};

/// Standard output that the shell has led into a file is closed to others before a key goes in.
Result<> writeSecretOutput(const std::string& file, ByteView bytes, bool holdsKeys)
{
    if (!file.empty() && file != "-")
        return writePrivateFile(file, bytes);
    if (struct stat status{}; holdsKeys && ::fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) &&
                              ::fchmod(STDOUT_FILENO, 0600) != 0)
        return failure("cannot make the output file private: {}", systemError());
    return writeAll(STDOUT_FILENO, bytes);
}

Result<> runExport(const std::string& state, const FileFlags& flags)
{
    const auto meters = ControlClient::open(state, ControlClient::Need::Existing).and_then([&](const auto& client) {
        return client->allMeters(flags.withKeys);
    });
    if (!meters)
        return failure(meters);
    const bool asJson = flags.json || lowered(flags.file).ends_with(".json");
    return writeSecretOutput(flags.file, asBytes((asJson ? exportJson : exportCsv)(*meters, flags.withKeys)),
                             flags.withKeys)
        .map([&] {
            if (!flags.file.empty() && flags.file != "-")
                printLine(fmt::format("Wrote {} to {}, {} keys", counted(meters->size(), "meter"), flags.file,
                                      flags.withKeys ? "with" : "without"));
        });
}

Result<> runBackup(const std::string& state, const FileFlags& flags)
{
    if (flags.file == "-" && ::isatty(STDOUT_FILENO) != 0)
        return failure("a backup is not text; name a file for it");
    return askAppliance(state, ControlClient::Need::Existing, {{"op", "backup"}})
        .and_then([&](const QJsonObject& reply) {
            return writeSecretOutput(flags.file, viewOf(QByteArray::fromBase64(reply["backup"].toString().toLatin1())),
                                     true)
                .map([&] {
                    if (flags.file != "-")
                        printLine(fmt::format("Saved {} and all settings to {}. It holds the keys: keep it safe.",
                                              counted(reply["meters"].toInteger(), "meter"), flags.file));
                });
        });
}

void printRestored(const QJsonObject& reply)
{
    const std::string meters = counted(reply["meters"].toInteger(), "meter");
    const std::string receiver = textOf(reply["secondary_address"]);
    if (reply["is_salvaged"].toBool())
        printLine(
            fmt::format("Salvaged {} {} the settings, and filled in what this appliance lacked.{} This is receiver {}",
                        meters, reply["has_settings"].toBool() ? "and" : "but not",
                        reply["is_whole"].toBool() ? "" : " The file is damaged, and may have held more.", receiver));
    else
        printLine(fmt::format("Restored {}; this is now receiver {}", meters, receiver));
    if (reply["lost_readings"].toBool() && !reply["is_salvaged"].toBool())
        printLine("Some readings in the file were damaged. Those meters answer once they are heard again.");
    printWarnings(reply);
}

Result<> runRestore(const std::string& state, const FileFlags& flags)
{
    constexpr std::size_t LargestBackup = 256U << 20;
    const auto backup = readFile(flags.file == "-" ? "/dev/stdin" : flags.file, LargestBackup);
    const auto client = backup ? ControlClient::open(state, ControlClient::Need::Any) : failure(backup);
    const auto present = client ? (*client)->ask({{"op", "meters.list"}}) : failure(client);
    if (!present)
        return failure(present);
    // A file that the appliance has set aside is known to be damaged, and to be older than what it has.
    const bool salvages = flags.salvage || contains(flags.file, ".db.damaged-");
    return confirm(salvages ? "add the file's meters, keys and settings where they are lacking"
                            : "replace all meters, keys and settings",
                   flags.yes || present->value("meters").toArray().isEmpty())
        .and_then([&] {
            return (*client)->ask({{"op", "restore"},
                                   {"salvage", salvages},
                                   {"backup", QString::fromLatin1(toByteArray(*backup).toBase64())}});
        })
        .map(printRestored);
}

} // namespace

void addExportCommand(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<FileFlags>();
    CLI::App* command = meters.add_subcommand("export", "Write the meter list as CSV or JSON that import reads back");
    command->add_option("FILE", flags.file, "For its owner only; without it, standard output")->type_name("");
    command->add_flag("--json", flags.json, "JSON instead of CSV, as for a file named .json");
    command->add_flag("--show-keys,--with-keys", flags.withKeys, "Write the keys too");
    commands.on(command, [&] { return runExport(commands.state(), flags); });
}

void addBackupCommands(Commands& commands)
{
    auto& flags = commands.make<FileFlags>();
    CLI::App* backup = commands.root().add_subcommand(
        "backup", "Save the whole appliance to a file: meters, keys, readings, settings, identity");
    backup->add_option("FILE", flags.file, "For its owner only; - is standard output")->required()->type_name("");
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

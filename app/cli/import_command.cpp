#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/import_report.h"
#include "app/cli/progress.h"
#include "app/control/client.h"
#include "app/lists/list.h"
#include "base/text.h"

#include <unistd.h>

namespace bridge::app {
namespace {

struct ImportFlags {
    std::vector<std::string> files;
    ListOptions columns;
    std::optional<std::string> password;
    std::optional<std::string> passwordFile;
    bool dryRun = false;
    bool force = false;
    bool json = false;
};

Result<std::string> passwordOf(ImportFlags& flags)
{
    if (flags.password && flags.password != "-")
        return *flags.password;
    if (!flags.password && !flags.passwordFile && ::isatty(STDIN_FILENO) == 0)
        return failure("it is encrypted: give its password with --password or --password-file");
    return readSecret(flags.passwordFile.value_or("-"), "file's password").map([&](const std::string& typed) {
        return *(flags.password = typed);
    });
}

Result<SuppliedList> readLists(ImportFlags& flags, ProgressLine& progress)
{
    flags.columns.password = [&] {
        progress.show("");
        return passwordOf(flags);
    };
    SuppliedList all;
    for (const std::string& file : flags.files) {
        progress.show("Reading " + printable(file));
        auto list = readMeterList(file, flags.columns);
        if (!list)
            return failure(list);
        all.append(std::move(*list));
    }
    const auto merged = mergeEntries(all);
    return merged ? Result<SuppliedList>(std::move(all)) : failure(merged);
}

Result<> handOver(std::deque<ListEntry>& entries, ControlClient& client, ProgressLine& progress)
{
    constexpr std::size_t EntriesInPart = 250;
    for (const std::size_t count = entries.size(); !entries.empty();) {
        progress.show(fmt::format("Handing over the list: {} of {}", count - entries.size(), count));
        AddToImport part;
        for (; !entries.empty() && part.entries.size() < EntriesInPart; entries.pop_front())
            part.entries.push_back(std::move(entries.front()));
        if (const auto added = client.ask(part); !added)
            return failure("{}; nothing was changed", added.error());
    }
    return {};
}

Result<json::ImportReport> importLists(const std::string& state, ImportFlags& flags)
{
    ProgressLine progress("");
    auto list = readLists(flags, progress);
    if (!list)
        return failure("{}; nothing was changed", list.error());
    json::ImportReport report{.notes = list->notes, .warnings = list->warnings()};

    const auto client = ControlClient::open(state, ControlClient::Need::Any);
    if (!client)
        return failure(client);
    if (const auto folder = (*client)->newStore())
        report.warnings.push_back(fmt::format(
            "there was no store in {}, so this {} a new one; if you meant an appliance's, name its folder with --state",
            folder->string(), flags.dryRun ? "would create" : "has created"));
    const auto done = handOver(list->entries, **client, progress).and_then([&] {
        progress.show(flags.dryRun ? "Checking the list" : "Checking and storing the list");
        return (*client)->ask(RunImport{list->sources, flags.dryRun, flags.force});
    });
    if (!done)
        return failure(done);
    std::ranges::copy(done->warnings, std::back_inserter(report.warnings));
    for (bool isAtEnd = false; !isAtEnd;) {
        const auto page = (*client)->ask(TakeImported());
        if (!page)
            return failure("the import is done, but its report is lost: {}", page.error());
        std::ranges::copy(page->meters, std::back_inserter(report.meters));
        isAtEnd = page->meters.empty();
    }
    return report;
}

Result<> runImport(const std::string& state, ImportFlags& flags)
{
    return importLists(state, flags).map([&](const json::ImportReport& report) {
        flags.json ? printJson(report) : printImportReport(report, flags.dryRun);
    });
}

} // namespace

void addImportCommand(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<ImportFlags>();
    CLI::App* command = meters.add_subcommand("import", "Add meters and keys from lists, all or nothing");
    command
        ->add_option("FILE", flags.files,
                     "CSV, TSV, text, .xlsx, .ods, XML, Kamstrup KEM or KEM2, or our own export, zipped or not; or a "
                     "wmbusmeters.d folder")
        ->required()
        ->type_name("");
    command->add_flag("--dry-run", flags.dryRun, "Only show what would change");
    command->add_flag("--force", flags.force, "Take a row even if its key fails on a meter that another key opens");
    command
        ->add_option("--encoding", flags.columns.encoding,
                     "Of a text file that is not Unicode, such as windows-1250 or cp852")
        ->type_name("NAME");
    for (const auto& [name, column] : {std::pair{"id", &flags.columns.idColumn},
                                       {"key", &flags.columns.keyColumn},
                                       {"manufacturer", &flags.columns.manufacturerColumn},
                                       {"primary", &flags.columns.primaryColumn},
                                       {"name", &flags.columns.nameColumn}})
        command->add_option(fmt::format("--{}-column", name), *column, "A heading, a number from 1, or none")
            ->type_name("COLUMN");
    auto* password =
        command->add_option("--password", flags.password, "Of a Kamstrup file; - asks for it, or reads standard input")
            ->type_name("TEXT");
    command->add_option("--password-file", flags.passwordFile, "A file that holds that password")
        ->type_name("FILE")
        ->excludes(password);
    command->add_flag("--json", flags.json, "Print the report as JSON");
    command->footer(fmt::format(
        "Columns are found by heading and content; the --...-column flags settle what is ambiguous.\n"
        "A meter that has not been heard is expected: its first telegram installs it, even with installation off.\n"
        "A file may have {} MiB, and {} MiB unpacked.",
        LargestListFile >> 20, LargestUnpackedList >> 20));
    commands.on(command, [&] { return runImport(commands.state(), flags); });
}

} // namespace bridge::app

#include "app/cli/commands.h"
#include "app/cli/console.h"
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

Result<QJsonArray> readEntries(ImportFlags& flags, std::vector<std::string>& notes)
{
    flags.columns.password = [&flags] { return passwordOf(flags); };
    std::vector<ListEntry> all;
    for (const std::string& file : flags.files) {
        auto list = readMeterList(file, flags.columns);
        if (!list)
            return failure(list);
        std::ranges::move(list->entries, std::back_inserter(all));
        std::ranges::move(list->notes, std::back_inserter(notes));
    }
    return mergeEntries(std::move(all)).map([](const std::vector<ListEntry>& merged) {
        QJsonArray entries;
        for (const ListEntry& entry : merged)
            entries.append(
                QJsonObject{{"where", toQt(entry.where)},
                            {"meter", toQt(meterdb::textOf(entry.meter))},
                            {"fields", entry.fields},
                            {"other_id", jsonOr(entry.otherId, [](MeterId id) { return toQt(id.text()); })}});
        return entries;
    });
}

using MetersBy = std::map<std::string, std::vector<std::string>>;

void addGroup(std::vector<TableRow>& rows, const std::vector<std::string>& meters, const std::string& what,
              std::size_t mostNamed, std::string_view filter = "")
{
    const std::vector<std::string> named(
        meters.begin(), meters.begin() + static_cast<std::ptrdiff_t>(std::min(meters.size(), mostNamed)));
    const std::string more =
        named.empty() || named.size() == meters.size() ? "" : fmt::format(", ... (meters list {})", filter);
    rows.push_back(
        {fmt::format("{:5}", meters.size()), what + (named.empty() ? "" : ": ") + joined(named, ", ") + more});
}

void printImportReport(const QJsonObject& report, bool dryRun)
{
    constexpr std::size_t MostNamed = 8;
    MetersBy changes;
    MetersBy keys;
    std::vector<TableRow> planned;
    for (const auto meter : report["meters"].toArray()) {
        const std::string name = textOf(meter[u"meter"]);
        changes[textOf(meter[u"change"])].push_back(name);
        keys[textOf(meter[u"key_state"])].push_back(name);
        if (dryRun && meter[u"change"] != "unchanged")
            planned.push_back({name, textOf(meter[u"change"])});
    }
    printTable(planned, "  ");
    printLine(fmt::format("{} {}: {} new, {} changed, {} with their key replaced, {} unchanged",
                          dryRun ? "Would import" : "Imported", counted(report["meters"].toArray().size(), "meter"),
                          changes["new"].size(), changes["changed"].size(), changes["key-replaced"].size(),
                          changes["unchanged"].size()));
    std::vector<TableRow> rows;
    addGroup(rows, keys["opens"], "opened a stored telegram", 0);
    addGroup(rows, keys["wrong"], "did not: the key is wrong", MostNamed, "--key-state wrong");
    addGroup(rows, keys["not-heard"], "not heard yet", MostNamed, "--not-heard");
    for (const auto& [state, what] : {std::pair{"missing", "encrypted, but without a key"},
                                      {"not-needed", "sent unencrypted"},
                                      {"untested", "with no telegram to try the key on"}})
        if (!keys[state].empty())
            addGroup(rows, keys[state], what, state == std::string_view("missing") ? MostNamed : 0,
                     "--key-state missing");
    printTable(rows);
    if (dryRun)
        printLine("Nothing was changed.");
}

Result<> runImport(const std::string& state, ImportFlags& flags)
{
    std::vector<std::string> notes;
    const auto entries = readEntries(flags, notes);
    if (!entries)
        return failure("{}; nothing was changed", entries.error());
    auto report = askAppliance(state, ControlClient::Need::Any,
                               {{"op", "meters.import"}, {"entries", *entries}, {"dry_run", flags.dryRun}});
    if (!report)
        return failure(report);
    QJsonArray noteArray;
    for (const std::string& note : notes)
        flags.json ? noteArray.append(toQt(printable(note))) : printLine(note);
    if (flags.json) {
        report->insert("notes", noteArray);
        printJson(*report);
        return {};
    }
    for (const auto warning : report->value("warnings").toArray())
        printLine("Warning: " + textOf(warning));
    printImportReport(*report, flags.dryRun);
    return {};
}

} // namespace

void addImportCommand(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<ImportFlags>();
    CLI::App* command = meters.add_subcommand("import", "Add meters and keys from lists, all or nothing");
    command
        ->add_option("FILE", flags.files,
                     "CSV, TSV, text, .xlsx, Kamstrup KEM or KEM2, our own export, or a wmbusmeters.d folder")
        ->required()
        ->type_name("");
    command->add_flag("--dry-run", flags.dryRun, "Only show what would change");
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

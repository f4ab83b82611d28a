#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/option_rows.h"
#include "app/cli/output_file.h"
#include "app/cli/progress.h"
#include "app/control/client.h"
#include "app/operations/schedule.h"
#include "app/system/log.h"
#include "app/system/text_file.h"

#include <unistd.h>

namespace bridge::app {
namespace {

using Format = ReportStyle::Format;

struct ReportFlags {
    Options options;
    std::string file;
    std::string schedule;
    bool json = false;
    bool force = false;

    bool isStandardOutput() const { return file.empty() || file == "-"; }
};

Result<Options> withFormat(const ReportFlags& flags)
{
    Options options = flags.options;
    const std::string ending = lowered(std::filesystem::path(flags.file).extension().string());
    if (flags.json)
        options.emplace("format", "json");
    if (ending == ".json" || ending == ".xlsx")
        options.emplace("format", ending.substr(1));
    options.emplace("format", flags.isStandardOutput() && !options.contains("separator") && !options.contains("decimal")
                                  ? "table"
                                  : "csv");
    if (!flags.isStandardOutput() && (ending == ".xlsx") != (options["format"] == "xlsx"))
        return failure("a workbook's name ends in .xlsx, and no other format's does");
    if (flags.isStandardOutput() && options["format"] == "xlsx" && ::isatty(STDOUT_FILENO) != 0)
        return failure("a workbook is not text; name a file for it");
    return options;
}

Result<> guardOldReport(const ReportFlags& flags, ByteView next)
{
    std::error_code absent;
    if (flags.force || flags.isStandardOutput() || !std::filesystem::is_regular_file(flags.file, absent) ||
        std::filesystem::is_empty(flags.file, absent) ||
        isOwnReport(readFile(flags.file, LargestBackup).value_or(Bytes()), next))
        return {};
    return failure("{} exists and is no report of ours, so it is left as it is; --force overwrites it", flags.file);
}

Result<std::pair<ReportMade, Bytes>> takeReport(const std::string& state, const Options& options)
{
    const ProgressLine progress("Making the report");
    const auto client = ControlClient::open(state, ControlClient::Need::Existing);
    return (client ? (*client)->ask(MakeReport{options}) : failure(client)).and_then([&](const ReportMade& made) {
        return (*client)->allPieces().map([&](Bytes bytes) { return std::pair(made, std::move(bytes)); });
    });
}

void printTabbed(std::string_view text)
{
    std::vector<TableRow> rows;
    for (const std::string_view line : split(text.substr(0, text.size() - 1), '\n')) {
        const auto cells = split(line, '\t');
        rows.emplace_back(cells.begin(), cells.end());
    }
    if (rows.size() > 1)
        printTable(rows);
}

Result<> runReport(const std::string& state, const ReportFlags& flags)
{
    const Result<Options> options = checkOutputName(flags.file, true).and_then([&] { return withFormat(flags); });
    const auto order = options.and_then(ReportOrder::read);
    const auto taken = order ? takeReport(state, *options) : failure(order);
    if (!taken)
        return failure(taken);
    const auto& [made, content] = *taken;
    const bool isTable = order->style.format == Format::Table && flags.isStandardOutput();
    if (isTable)
        printTabbed(asText(content));
    else if (auto written = guardOldReport(flags, content).and_then([&] {
                 return writeSecretOutput(flags.file, taken->second, false);
             });
             !written)
        return written;
    if (!flags.isStandardOutput())
        printLine(fmt::format("Wrote the report of {} to {}", made.period, flags.file));
    if (isTable || !flags.isStandardOutput())
        printLines(made.summary, "");
    else if (!made.isComplete)
        std::ranges::for_each(made.summary, [](const std::string& line) { log(line); });
    return {};
}

Result<> runPutSchedule(const std::string& state, const ReportFlags& flags, bool isNew)
{
    constexpr std::size_t LargestKeyFile = 32U << 10;
    PutSchedule request{flags.schedule, isNew, flags.options};
    if (request.options.empty() && !isNew)
        return failure("say what to change, such as --destination; --help lists all");
    for (const OptionRow& row : Schedule::options()) {
        const auto given = request.options.find(row.name);
        if (!row.isFromFile || given == request.options.end() || given->second.empty())
            continue;
        const auto content = row.name == "password" ? readSecret(given->second, "password")
                                                    : readFile(given->second, LargestKeyFile).and_then(decodeTextFile);
        if (!content || content->empty())
            return content ? failure("{}-file: it is empty", flagFor(row.name)) : failure(content);
        given->second = *content;
    }
    return askAppliance(state, isNew ? ControlClient::Need::Any : ControlClient::Need::Existing, request)
        .map([&](const Done&) {
            printLine(fmt::format("{0} the schedule {1}; 'schedules send {1}' tries it", isNew ? "Added" : "Changed",
                                  flags.schedule));
        });
}

void printSchedules(const std::vector<ScheduleView>& schedules)
{
    for (const auto& [name, options] : schedules) {
        std::vector<TableRow> rows;
        for (const auto& [option, text] : options)
            rows.push_back({flagFor(option).substr(2), text});
        printLine(name);
        printTable(rows, "  ");
    }
    printLine(counted(schedules.size(), "schedule") +
              (schedules.empty() ? "; 'schedules add' adds one" : "; 'status' shows how each is doing"));
}

void addScheduleCommands(Commands& commands, ReportFlags& flags)
{
    CLI::App* schedules = commands.root().add_subcommand("schedules", "Have reports made and delivered by themselves");
    schedules->require_subcommand(0, 1);
    const auto list = [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, ListSchedules()).map([&](const auto& all) {
            flags.json ? printJsonArray(all) : printSchedules(all);
        });
    };
    commands.on(schedules, list);
    CLI::App* listing = schedules->add_subcommand("list", "List them, without passwords");
    listing->add_flag("--json", flags.json, "Print JSON");
    commands.on(listing, list);
    const auto addNamed = [&](const char* name, const char* help, const Commands::Action& action) {
        CLI::App* command = schedules->add_subcommand(name, help);
        command->add_option("NAME", flags.schedule, "Of the schedule; it is in its files' names")
            ->required()
            ->type_name("");
        commands.on(command, action);
        return command;
    };
    for (CLI::App* command : {addNamed("add", "Add one", [&] { return runPutSchedule(commands.state(), flags, true); }),
                              addNamed("set", "Change one; the value \"\" removes an option, and =false a flag",
                                       [&] { return runPutSchedule(commands.state(), flags, false); })})
        for (const auto rows : {Schedule::options(), ReportOrder::formOptions(), MeterFilter::options()})
            declareOptions(*command, rows, flags.options);
    addNamed("delete", "Delete one, with what waits to be delivered", [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, DeleteSchedule{flags.schedule})
            .map([&](const Done&) { printLine("Deleted the schedule " + flags.schedule); });
    });
    static constexpr std::array Sending{
        OptionRow{"on", "YYYY-MM-DD", "A day of the period, if it is not the last one"}};
    declareOptions(*addNamed("send", "Send the last period's report now, as a test or once more",
                             [&] {
                                 OptionReader given(flags.options);
                                 return given.giving(SendReport{flags.schedule, given.date("on")})
                                     .and_then([&](const SendReport& request) {
                                         return askAppliance(commands.state(), ControlClient::Need::Running, request);
                                     })
                                     .map([](const SentReport& sent) {
                                         printLine(fmt::format("Delivered {} to {}", sent.file, sent.destination));
                                         printLines(sent.summary, "");
                                     });
                             }),
                   Sending, flags.options);
}

} // namespace

void addReportCommands(Commands& commands)
{
    auto& flags = commands.make<ReportFlags>();
    CLI::App* report = commands.root().add_subcommand(
        "report", "What each meter has counted in a period, with its first and last reading");
    report->add_option("FILE", flags.file, "A .csv, .xlsx or .json, for its owner only; without it, a table")
        ->type_name("");
    for (const auto rows : {ReportOrder::periodOptions(), ReportOrder::formOptions(), MeterFilter::options()})
        declareOptions(*report, rows, flags.options);
    report->add_flag("--json", flags.json, "Print JSON");
    report->add_flag("--force", flags.force, "Overwrite a file that is no report");
    commands.on(report, [&] { return runReport(commands.state(), flags); });
    addScheduleCommands(commands, flags);
}

} // namespace bridge::app

#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_tables.h"

namespace bridge::app {
namespace {

struct CheckFlags {
    bool json = false;
    bool all = false;
};

void printFindings(const std::vector<Finding>& findings, bool all)
{
    constexpr std::ptrdiff_t MostOfAKind = 50;
    for (auto first = findings.begin(); first != findings.end();) {
        const auto end =
            std::find_if(first, findings.end(), [&](const Finding& finding) { return finding.kind != first->kind; });
        const auto shown = all ? end : first + std::min(end - first, MostOfAKind);
        std::vector<TableRow> rows;
        for (const Finding& finding : std::span(first, shown))
            if (!finding.subject.empty())
                rows.push_back({finding.subject, finding.wholeDetail()});
        printLine(first->kind->problem);
        printTable(rows, "    ");
        if (shown != end)
            printLine(fmt::format("    and {} more, which --all lists", end - shown));
        printLine(fmt::format("  Remedy: {}", first->kind->remedy));
        printLine("");
        first = end;
    }
}

Result<> runCheck(const std::string& state, const CheckFlags& flags)
{
    const auto meters = fetchMeters(state, false);
    if (!meters)
        return failure(meters);
    const auto appliance = ControlClient::open(state, ControlClient::Need::Running);
    const auto status = appliance ? (*appliance)->ask(GetStatus()) : failure(appliance);
    if (!status && appliance)
        return failure(status);
    const auto patterns = askAppliance(state, ControlClient::Need::Existing, FindPatterns());
    if (!patterns)
        return failure(patterns);
    const std::vector<Finding> findings =
        findingsIn(status ? std::optional(*status) : std::nullopt, *meters, *patterns);
    if (flags.json)
        printJsonArray(findings);
    else if (findings.empty())
        printLine(fmt::format("Nothing needs attention: {} in the list", counted(meters->size(), "meter")));
    else
        printFindings(findings, flags.all);
    return findings.empty()
               ? Result<>()
               : failure("{} {} attention", counted(findings.size(), "thing"), findings.size() == 1 ? "needs" : "need");
}

} // namespace

void addCheckCommand(Commands& commands)
{
    auto& flags = commands.make<CheckFlags>();
    CLI::App* check = commands.root().add_subcommand("check", "List what needs attention, each with its remedy");
    check->add_flag("--all", flags.all, "Name every meter, not only the first 50 of each kind");
    check->add_flag("--json", flags.json, "Print JSON");
    check->footer("It exits with 1 if anything needs attention, so that a monitor can run it.");
    commands.on(check, [&] { return runCheck(commands.state(), flags); });
}

} // namespace bridge::app

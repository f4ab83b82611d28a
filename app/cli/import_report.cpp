#include "app/cli/import_report.h"

#include "app/cli/console.h"
#include "base/text.h"

namespace bridge::app {
namespace {

struct KeyGroup {
    std::string_view words;
    /// How to see them all; empty for a group whose meters need not be named.
    std::string_view listing;
    bool (*has)(const ImportedMeter&);
    bool isAlwaysShown = false;
};

using meterdb::KeyState;

// A meter belongs to the first that has it.
constexpr auto KeyGroups = std::to_array<KeyGroup>({
    {"keep their working key, as the list's does not open them (--force takes the row)", "--json names all",
     [](const ImportedMeter& meter) { return meter.keepsItsKey; }},
    {"opened a stored telegram", "", [](const ImportedMeter& meter) { return meter.keyState == KeyState::Opens; },
     true},
    {"did not: the key is wrong", "meters list --key-state wrong",
     [](const ImportedMeter& meter) { return meter.keyState == KeyState::Wrong; }, true},
    {"encrypted, but without a key", "meters list --key-state missing",
     [](const ImportedMeter& meter) { return meter.keyState == KeyState::Missing; }},
    {"sent unencrypted", "", [](const ImportedMeter& meter) { return meter.keyState == KeyState::NotNeeded; }},
    {"with no telegram to try a key on", "", [](const ImportedMeter& meter) { return meter.keyState.has_value(); }},
    {"not heard yet", "meters list --not-heard", [](const ImportedMeter&) { return true; }, true},
});

TableRow rowOfGroup(const KeyGroup& group, const std::vector<const ImportedMeter*>& meters)
{
    constexpr std::size_t MostNamed = 8;
    std::vector<std::string> names;
    for (const ImportedMeter* meter :
         std::span(meters).first(group.listing.empty() ? 0 : std::min(meters.size(), MostNamed)))
        names.push_back(meterdb::textOf(meter->meter));
    if (!names.empty() && names.size() < meters.size())
        names.push_back(fmt::format("... ({})", group.listing));
    return {fmt::format("{:5}", meters.size()),
            fmt::format("{}{}{}", group.words, names.empty() ? "" : ": ", joined(names, ", "))};
}

void printKeyGroups(const std::vector<ImportedMeter>& meters)
{
    std::array<std::vector<const ImportedMeter*>, KeyGroups.size()> members;
    for (const ImportedMeter& meter : meters)
        members
            .at(std::ranges::find_if(KeyGroups, [&](const KeyGroup& group) { return group.has(meter); }) -
                KeyGroups.begin())
            .push_back(&meter);
    std::vector<TableRow> rows;
    for (std::size_t index = 0; index < KeyGroups.size(); ++index)
        if (KeyGroups[index].isAlwaysShown || !members[index].empty())
            rows.push_back(rowOfGroup(KeyGroups[index], members[index]));
    printTable(rows);
}

void printPlannedChanges(const std::vector<ImportedMeter>& meters)
{
    std::vector<TableRow> rows;
    for (const ImportedMeter& meter : meters)
        if (meter.change != ImportedMeter::Change::Unchanged)
            rows.push_back(
                {meterdb::textOf(meter.meter), std::string(nameOf(meter.change)), joined(meter.changedFields(), ", ")});
    printTable(rows, "  ");
}

} // namespace

void printImportReport(const json::ImportReport& report, bool isDryRun)
{
    using Change = ImportedMeter::Change;
    const auto countOf = [&](Change change) {
        return std::ranges::count(report.meters, change, &ImportedMeter::change);
    };
    printLines(report.notes, "");
    printLines(report.warnings, "Warning: ");
    if (isDryRun)
        printPlannedChanges(report.meters);
    printLine(fmt::format("{} {}: {} new, {} changed, {} with their key replaced, {} unchanged",
                          isDryRun ? "Would import" : "Imported", counted(report.meters.size(), "meter"),
                          countOf(Change::New), countOf(Change::Changed), countOf(Change::KeyReplaced),
                          countOf(Change::Unchanged)));
    printKeyGroups(report.meters);
    if (const auto count = std::ranges::count(report.meters, false, &ImportedMeter::hasKey); count > 0)
        printLine(fmt::format("{} of them without a key of their own", count));
    if (isDryRun)
        printLine("Nothing was changed.");
}

} // namespace bridge::app

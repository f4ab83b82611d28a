#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_tables.h"
#include "app/json/register_map.h"
#include "app/lists/export.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

struct MapFlags {
    std::string meter;
    std::string medium;
    bool csv = false;
    bool json = false;
};

Result<std::vector<MeterView>> metersToMap(const std::string& state, const MapFlags& flags)
{
    if (flags.meter.empty())
        return fetchMeters(state, false);
    return askAppliance(state, ControlClient::Need::Existing, ShowMeter{flags.meter}).map([](const MeterDetails& one) {
        return std::vector{one.summary};
    });
}

void printMapTable(const std::vector<MeterView>& meters, std::optional<wmbus::MainLayout> assumed)
{
    for (const MeterView& meter : meters) {
        const auto all = json::registerMapRows(meter, assumed);
        printLine(
            fmt::format("Slot {}, unit id {}: {} {}", all[0][0], all[0][1], meterdb::textOf(meter.meter), meter.name));
        std::vector<TableRow> rows{{"REGISTER", "TYPE", "FIELD", "UNIT", "SCALE"}};
        for (const TableRow& row : all)
            rows.emplace_back(row.begin() + 2, row.end() - 2);
        printTable(rows, "  ");
        if (!meter.valueLayout && !assumed)
            printLine("  Its other values depend on its medium, which is not known yet; --assume names one.");
        printLine("");
    }
    printLine(
        counted(meters.size(), "meter") +
        ". Registers count from 0. Use a value only while state is 1; an absent one is the lowest int64, or NaN.");
}

void printMapJson(const std::vector<MeterView>& meters, std::optional<wmbus::MainLayout> assumed)
{
    std::fputs("[", stdout);
    for (bool isFirst = true; const MeterView& meter : meters)
        for (const TableRow& row : json::registerMapRows(meter, assumed))
            printJsonElement(json::spellRegisterMapRow(row), std::exchange(isFirst, false));
    std::puts("\n]");
}

Result<> runMap(const std::string& state, const MapFlags& flags)
{
    const auto medium = wmbus::parseMedium(flags.medium);
    if (!medium && !flags.medium.empty())
        return failure("--assume: {}", medium.error());
    const auto assumed = medium ? std::optional(wmbus::layoutOfMedium(*medium)) : std::nullopt;
    return metersToMap(state, flags).map([&](std::vector<MeterView> meters) {
        std::ranges::sort(meters, {}, &MeterView::slot);
        if (!flags.csv)
            return flags.json ? printMapJson(meters, assumed) : printMapTable(meters, assumed);
        fmt::print("{}{}", ByteOrderMark, csvLine(json::registerMapHeadings()));
        for (const MeterView& meter : meters)
            fmt::print("{}", json::registerMapCsv(meter, assumed));
    });
}

} // namespace

void addModbusCommand(Commands& commands)
{
    auto& flags = commands.make<MapFlags>();
    CLI::App* modbus = commands.root().add_subcommand("modbus", "Show where a PLC finds each meter's main values");
    modbus->require_subcommand(0, 1);
    CLI::App* map = modbus->add_subcommand("map", "Print the register map, by slot");
    map->add_option("METER", flags.meter, "Only this one")->type_name("");
    map->add_option("--assume", flags.medium, "The medium of meters that were not heard yet, such as water or heat")
        ->type_name("MEDIUM");
    auto* csv = map->add_flag("--csv", flags.csv, "Print CSV");
    map->add_flag("--json", flags.json, "Print JSON")->excludes(csv);
    modbus->footer("'run --modbus tcp:HOST:PORT' opens the port.");
    commands.on(modbus, [&] { return runMap(commands.state(), flags); });
}

} // namespace bridge::app

#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_tables.h"
#include "app/json/register_map.h"
#include "app/lists/export.h"

namespace bridge::app {
namespace {

using json::MapChoice;

struct MapFlags {
    std::string meter;
    std::string medium;
    bool further = false;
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

void printMapTable(const std::vector<MeterView>& meters, const MapChoice& choice)
{
    for (const MeterView& meter : meters) {
        const auto all = json::registerMapRows(meter, choice);
        printLine(
            fmt::format("Slot {}, unit id {}: {} {}", all[0][0], all[0][1], meterdb::textOf(meter.meter), meter.name));
        std::vector<TableRow> rows{{"REGISTER", "TYPE", "FIELD", "UNIT", "SCALE"}};
        for (const TableRow& row : all)
            rows.emplace_back(row.begin() + 2, row.end() - 2);
        printTable(rows, "  ");
        if (!meter.valueLayout && !choice.assumed)
            printLine("  Its other values depend on its medium, which is not known yet; --assume names one.");
        printLine("");
    }
    printLine(
        counted(meters.size(), "meter") +
        ". Registers count from 0. Use a value only while state is 1; an absent one is the lowest int64, or NaN.");
}

void printMapJson(const std::vector<MeterView>& meters, const MapChoice& choice)
{
    std::fputs("[", stdout);
    for (bool isFirst = true; const MeterView& meter : meters)
        for (const TableRow& row : json::registerMapRows(meter, choice))
            printJsonElement(json::spellRegisterMapRow(row), std::exchange(isFirst, false));
    std::puts("\n]");
}

Result<> runMap(const std::string& state, const MapFlags& flags)
{
    const auto chosen = MapChoice::of(flags.medium, flags.further);
    if (!chosen)
        return failure("--assume: {}", chosen.error());
    const MapChoice& choice = *chosen;
    return metersToMap(state, flags).map([&](std::vector<MeterView> meters) {
        std::ranges::sort(meters, {}, &MeterView::slot);
        if (!flags.csv)
            return flags.json ? printMapJson(meters, choice) : printMapTable(meters, choice);
        fmt::print("{}{}", ByteOrderMark, csvLine(json::registerMapHeadings()));
        for (const MeterView& meter : meters)
            fmt::print("{}", json::registerMapCsv(meter, choice));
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
    map->add_flag("--further", flags.further, "That of a port with the option further");
    auto* csv = map->add_flag("--csv", flags.csv, "Print CSV");
    map->add_flag("--json", flags.json, "Print JSON")->excludes(csv);
    modbus->footer("'run --modbus tcp:HOST:PORT' opens the port.");
    commands.on(modbus, [&] { return runMap(commands.state(), flags); });
}

} // namespace bridge::app

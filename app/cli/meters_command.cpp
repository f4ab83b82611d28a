#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_tables.h"
#include "app/cli/option_rows.h"
#include "app/operations/meter_filter.h"
#include "meterdb/ledger/report.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

struct ListFlags {
    bool json = false;
    bool showKeys = false;
    std::string meter;
    Options filter;
    std::string order;
};

std::string sortingText(const MeterView& meter, const std::string& order)
{
    if (order == "manufacturer" || order == "maker")
        return meter.manufacturer() ? meter.manufacturer()->letters() : "";
    if (order == "medium")
        return meter.address() != nullptr ? wmbus::mediumNameOf(*meter.address()) : "";
    return meterdb::sortingTextOf(meter.name);
}

Result<> runList(const std::string& state, const ListFlags& flags)
{
    OptionReader given(flags.filter);
    const auto filter = given.giving(MeterFilter::read(given));
    auto meters = filter ? fetchMeters(state, flags.showKeys) : failure(filter);
    if (!meters)
        return failure(meters);
    std::erase_if(*meters, [&](const MeterView& meter) { return !filter->passes(meter); });
    if (!flags.order.empty())
        std::ranges::stable_sort(*meters, {}, [&](const MeterView& meter) { return sortingText(meter, flags.order); });
    flags.json ? printJsonArray(*meters) : printMeterList(*meters);
    return {};
}

void addOutputFlags(CLI::App& command, ListFlags& flags)
{
    command.add_flag("--json", flags.json, "Print JSON");
    command.add_flag("--show-keys", flags.showKeys, "Print the keys too");
}

} // namespace

void addMetersCommands(Commands& commands)
{
    CLI::App* meters = commands.root().add_subcommand("meters", "List, show and change the meters");
    meters->require_subcommand(0, 1);
    auto& flags = commands.make<ListFlags>();
    commands.on(meters, [&] { return runList(commands.state(), flags); });

    CLI::App* list = meters->add_subcommand("list", "List the meters; with filters, those that pass all of them");
    addOutputFlags(*list, flags);
    declareOptions(*list, MeterFilter::options(), flags.filter);
    list->add_option("--sort", flags.order, "By name, manufacturer or medium, instead of by id")
        ->type_name("ORDER")
        ->check(CLI::IsMember({"name", "manufacturer", "maker", "medium"}).description(""));

    CLI::App* show = meters->add_subcommand("show", "Show one meter with its readings");
    show->add_option("METER", flags.meter, MeterHelp)->required()->type_name("");
    addOutputFlags(*show, flags);
    commands.on(show, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, ShowMeter{flags.meter, flags.showKeys})
            .map([&](const MeterDetails& meter) { flags.json ? printJson(meter) : printMeter(meter); });
    });

    CLI::App* radios =
        meters->add_subcommand("radios", "Show how many meters each radio hears, and which only it hears");
    radios->footer("For a program, 'meters list --json' has each meter's radios in heard_by.");
    commands.on(radios, [&] { return fetchMeters(commands.state(), false).map(printCoverage); });

    addHistoryCommands(commands, *meters);
    addMeterEditCommands(commands, *meters);
    addImportCommand(commands, *meters);
    addExportCommand(commands, *meters);
    meters->footer("While the appliance is not running, these work on its stored state.");
}

} // namespace bridge::app

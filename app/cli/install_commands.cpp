#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"
#include "app/operations/meter_filter.h"

namespace bridge::app {
namespace {

struct InstallFlags {
    std::optional<int> minutes;
    bool continuous = false;
    bool clear = false;
    bool yes = false;
    std::string manufacturer;
    std::string medium;
};

Result<> runInstallStart(const std::string& state, const InstallFlags& flags)
{
    const auto filter = parseKindOfMeter(flags.manufacturer, flags.medium);
    if (!filter)
        return failure(filter);
    if (auto agreed = confirm("delete all meters with their keys and readings", flags.yes || !flags.clear); !agreed)
        return agreed;
    const StartInstallation request{{flags.minutes ? std::optional(Minutes(*flags.minutes)) : std::nullopt,
                                     flags.continuous, flags.clear, *filter}};
    const std::string chosen = config::formatValue(config::rowOf(config::Setting::InstallFilter), filter->packed());
    return askAppliance(state, ControlClient::Need::Running, request).map([&](const InstallationState& installation) {
        printLine(fmt::format(
            "Installing {} {}; 'meters list' shows them", chosen == "any" ? "all meters heard" : "the meters " + chosen,
            flags.continuous ? "until stopped" : "for " + counted(installation.left.count(), "minute")));
    });
}

} // namespace

void addInstallCommands(Commands& commands)
{
    auto& flags = commands.make<InstallFlags>();
    CLI::App* install = commands.root().add_subcommand("install", "Start or stop adding the meters that are heard");
    install->require_subcommand(1);

    CLI::App* start = install->add_subcommand("start", "Add the meters that are heard from now on");
    auto* minutes = start->add_option("--minutes", flags.minutes, "For how long (default: the setting install-time)")
                        ->type_name("N")
                        ->check(CLI::Range(1, 9999).description(""));
    start->add_flag("--continuous", flags.continuous, "Until stopped, also across restarts")->excludes(minutes);
    start->add_option("--manufacturer", flags.manufacturer, "Only this manufacturer")->type_name("ABC");
    start->add_option("--medium", flags.medium, MediumHelp)->type_name("MEDIUM");
    start->add_flag("--clear", flags.clear, "Delete all meters first");
    start->add_flag("--yes", flags.yes, "Do not ask before --clear");
    commands.on(start, [&] { return runInstallStart(commands.state(), flags); });

    commands.on(install->add_subcommand("stop", "Stop any installation"), [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, StopInstallation())
            .map([](const InstallationState& installation) {
                printLine("Installation is off, with " + counted(installation.meters, "meter") + " in the list");
            });
    });
}

} // namespace bridge::app

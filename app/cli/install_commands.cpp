#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"
#include "wmbus/medium.h"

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

Result<std::string> filterOf(const InstallFlags& flags)
{
    const auto manufacturer = Manufacturer::parse(flags.manufacturer);
    const auto medium = wmbus::parseMedium(flags.medium);
    if (!flags.manufacturer.empty() && !manufacturer)
        return failure("--manufacturer: {}", manufacturer.error());
    if (!flags.medium.empty() && !medium)
        return failure("--medium: {}", medium.error());
    return (manufacturer ? manufacturer->text() : "any") + (medium ? fmt::format("/{:02X}", *medium) : "");
}

Result<> runInstallStart(const std::string& state, const InstallFlags& flags)
{
    const auto filter = filterOf(flags);
    if (!filter)
        return failure(filter);
    if (auto agreed = confirm("delete all meters with their keys and readings", flags.yes || !flags.clear); !agreed)
        return agreed;
    const QJsonObject request{{"op", "install.start"},
                              {"minutes", jsonOr(flags.minutes, [](int minutes) { return minutes; })},
                              {"continuous", flags.continuous},
                              {"clear", flags.clear},
                              {"filter", toQt(*filter)}};
    return askAppliance(state, ControlClient::Need::Running, request).map([&](const QJsonObject& reply) {
        printLine(
            fmt::format("Installing {} {}; 'meters list' shows them",
                        *filter == "any" ? "all meters heard" : "the meters " + *filter,
                        flags.continuous ? "until stopped" : "for " + counted(reply["minutes"].toInteger(), "minute")));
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
    start->add_option("--medium", flags.medium, "Only this medium: two hex digits, or a name such as water")
        ->type_name("MEDIUM");
    start->add_flag("--clear", flags.clear, "Delete all meters first");
    start->add_flag("--yes", flags.yes, "Do not ask before --clear");
    commands.on(start, [&] { return runInstallStart(commands.state(), flags); });

    commands.on(install->add_subcommand("stop", "Stop any installation"), [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, {{"op", "install.stop"}})
            .map([](const QJsonObject& reply) {
                printLine("Installation is off, with " + counted(reply["meters"].toInteger(), "meter") +
                          " in the list");
            });
    });
}

} // namespace bridge::app

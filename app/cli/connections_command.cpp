#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"

namespace bridge::app {
namespace {

struct ConnectionFlags {
    std::string kind;
    std::string entry;
    bool json = false;
};

void printConnections(const std::vector<ConnectionView>& connections)
{
    std::vector<TableRow> rows{{"KIND", "ENTRY", "SET", "STATE"}};
    for (const ConnectionView& one : connections)
        rows.push_back({std::string(nameOf(one.kind)), one.entry, one.isLocked ? "by flag or file" : "on the page",
                        fmt::format("{}{}{}", nameOf(one.state), one.problem.empty() ? "" : ": ", one.problem)});
    connections.empty() ? printLine("There are no connections.") : printTable(rows);
}

Result<> deleteConnection(const std::string& state, const ConnectionFlags& flags)
{
    DeleteConnection request{.entry = flags.entry};
    if (!json::decode(toQt(flags.kind), request.kind))
        return failure("KIND is radio, slave, master, modbus, forward or broker");
    return askAppliance(state, ControlClient::Need::Existing, request).map([&](const Done&) {
        printLine("Deleted the connection " + flags.entry);
    });
}

} // namespace

void addConnectionsCommand(Commands& commands)
{
    auto& flags = commands.make<ConnectionFlags>();
    CLI::App* list = commands.root().add_subcommand("connections",
                                                    "List the radios, ports and destinations, and where each was set");
    list->require_subcommand(0, 1);
    list->add_flag("--json", flags.json, "Print JSON");
    commands.on(list, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, ListConnections())
            .map([&](const auto& all) { flags.json ? printJsonArray(all) : printConnections(all); });
    });
    CLI::App* remove = list->add_subcommand("delete", "Delete one that was set on the page");
    remove->add_option("KIND", flags.kind, "As the list shows it")->required()->type_name("");
    remove->add_option("ENTRY", flags.entry, "The same")->required()->type_name("");
    commands.on(remove, [&] { return deleteConnection(commands.state(), flags); });
}

} // namespace bridge::app

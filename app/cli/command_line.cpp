#include "app/cli/command_line.h"

#include "app/cli/commands.h"
#include "app/system/log.h"
#include "base/text.h"
#include "wmbus/radio/radio_spec.h"

namespace bridge::app {
namespace {

/// CLI11 quotes the words that it did not expect, and one of them may be a key.
std::string withoutKeys(const std::string& message)
{
    std::vector<std::string> words;
    for (const std::string_view word : split(message, ' '))
        words.emplace_back(excerpt(word).starts_with('(') ? "(hidden)" : word);
    return joined(words, " ");
}

/// For the first word that the deepest command did not expect.
std::string suggestionFor(const CLI::App& root)
{
    const CLI::App* command = &root;
    while (!command->get_subcommands().empty())
        command = command->get_subcommands()[0];
    const std::vector<std::string> unexpected = root.remaining(true);
    if (unexpected.empty())
        return "";
    std::vector<std::string> names;
    for (const CLI::App* below : command->get_subcommands({}))
        names.push_back(below->get_name());
    for (const CLI::Option* option : command->get_options())
        for (const std::string& name : option->get_lnames())
            names.push_back("--" + name);
    return suggestion(split(unexpected[0], '=')[0], names);
}

/// To the command and all below it, so that each one's help names it.
void addStateOption(CLI::App& command, std::string& state)
{
    command
        .add_option("--state", state, "The appliance's folder (default: $WMBUS_BRIDGE_STATE, or /var/lib/wmbus-bridge)")
        ->type_name("DIR");
    for (CLI::App* below : command.get_subcommands({}))
        addStateOption(*below, state);
}

} // namespace

std::string radioHelp()
{
    std::string help = "Radios:\n";
    for (const wmbus::RadioKind& kind : wmbus::radioKinds())
        help += fmt::format("  {}\n      {}\n", kind.usage, kind.help);
    return help;
}

int runCommandLine(int argc, char** argv)
{
    CLI::App root("Hears wireless M-Bus meters, and answers wired masters as if each meter were on the wire.",
                  "wmbus-bridge");
    Commands commands(root);
    root.set_version_flag("--version", "wmbus-bridge " BRIDGE_VERSION);
    addStateOption(root, commands.state());
    root.fallthrough();
    root.require_subcommand(0, 1);
    for (const auto add : {addRunCommand, addReadCommand, addDecodeCommand, addSniffCommand, addRadiosCommand,
                           addConnectionsCommand, addStatusCommand, addCheckCommand, addMetersCommands,
                           addReportCommands, addInstallCommands, addSettingsCommands, addBackupCommands,
                           addModbusCommand, addTemplateCommand, addWebCommands, addPanelCommand})
        add(commands);
    for (CLI::App* command : root.get_subcommands({}))
        if (!std::set<std::string>{"run", "read", "sniff", "radios"}.contains(command->get_name()))
            addStateOption(*command, commands.state());
    // Last, because a command that is added later would inherit it.
    root.footer("Try: wmbus-bridge run --state /tmp/demo --radio demo --slave tcp:127.0.0.1:10001 --install\n"
                "     wmbus-bridge read tcp:127.0.0.1:10001\nEach command has its own --help.");

    try {
        root.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0)
            return root.exit(error);
        const std::string nearest = suggestionFor(root);
        log("wmbus-bridge: " + withoutKeys(error.what()) +
            (nearest.empty() ? "; --help says what is allowed" : nearest));
        return 2;
    }
    if (root.get_subcommands().empty()) {
        std::cerr << root.help();
        return 2;
    }
    const Result<> done = commands.runChosen();
    const bool written = std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
    if (!done)
        for (const std::string_view line : split(done.error(), '\n'))
            log(fmt::format("wmbus-bridge: {}", line));
    return done && written ? 0 : 1;
}

} // namespace bridge::app

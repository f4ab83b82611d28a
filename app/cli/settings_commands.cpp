#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"

namespace bridge::app {
namespace {

struct SettingsFlags {
    std::string name;
    std::vector<std::string> words;
    bool json = false;
    bool showKeys = false;
    bool describe = false;
    bool yes = false;
};

std::string shownValue(const QJsonValue& setting)
{
    return setting["value"].isNull() ? "(hidden)" : textOf(setting["value"]);
}

Result<> runSettingsGet(const std::string& state, const SettingsFlags& flags)
{
    QJsonObject request{{"op", "settings.list"}, {"show_keys", flags.showKeys}};
    if (!flags.name.empty())
        request["name"] = toQt(flags.name);
    const auto reply = askAppliance(state, ControlClient::Need::Existing, request);
    if (!reply)
        return failure(reply);
    QJsonObject values;
    std::vector<TableRow> rows{{"NAME", "VALUE", flags.describe ? "MEANING" : "ALLOWED"}};
    for (const auto entry : reply->value("settings").toArray()) {
        const QJsonValue setting = entry;
        values.insert(setting["name"].toString(), setting["value"]);
        const std::string allowed = setting["writable"].toBool() ? textOf(setting["allowed"]) : "(read-only)";
        rows.push_back(
            {textOf(setting["name"]), shownValue(setting), flags.describe ? textOf(setting["help"]) : allowed});
    }
    if (flags.json)
        printJson(values);
    else if (flags.name.empty() || flags.describe)
        printTable(rows);
    else
        printLine(rows.back()[1]);
    return {};
}

Result<> runSettingsSet(const std::string& state, const SettingsFlags& flags)
{
    if (flags.words.size() % 2 != 0)
        return failure("give a name and a value, as in: settings set age-limit 60");
    QJsonArray words;
    for (const std::string& word : flags.words) {
        const auto text = word == "-" ? readSecret("-", "value") : word;
        if (!text)
            return failure(text);
        words.append(toQt(*text));
    }
    return askAppliance(state, ControlClient::Need::Any, {{"op", "settings.set"}, {"words", words}}).map(printWarnings);
}

} // namespace

void addSettingsCommands(Commands& commands)
{
    auto& flags = commands.make<SettingsFlags>();
    CLI::App* settings = commands.root().add_subcommand("settings", "List, get and set the settings");
    settings->require_subcommand(0, 1);
    CLI::App* get = settings->add_subcommand("get", "Print one setting, or all");
    get->add_option("NAME", flags.name, "The setting")->type_name("");
    for (CLI::App* command : {settings, get}) {
        command->add_flag("--json", flags.json, "Print JSON");
        command->add_flag("--show-keys", flags.showKeys, "Print the global key and the password too");
        command->add_flag("--describe", flags.describe, "Say what each one means");
    }
    commands.on(settings, [&] { return runSettingsGet(commands.state(), flags); });

    CLI::App* set = settings->add_subcommand("set", "Change settings, all or none");
    set->add_option("WORDS", flags.words, "NAME VALUE, once or more; the value - asks for it, or reads standard input")
        ->required()
        ->type_name("");
    commands.on(set, [&] { return runSettingsSet(commands.state(), flags); });

    CLI::App* reset = commands.root().add_subcommand(
        "factory-reset", "Delete all meters and restore every setting; the serial number stays");
    reset->add_flag("--yes", flags.yes, "Do not ask first");
    commands.on(reset, [&] {
        return confirm("delete all meters, keys and settings", flags.yes)
            .and_then([&] {
                return askAppliance(commands.state(), ControlClient::Need::Existing, {{"op", "reset"}});
            })
            .map([](const QJsonObject&) { printLine("The appliance is as it left the factory"); });
    });

    commands.on(commands.root().add_subcommand("reboot", "Save everything and restart the radios; ports stay open"),
                [&] {
                    return askAppliance(commands.state(), ControlClient::Need::Running, {{"op", "reboot"}})
                        .map([](const QJsonObject&) {});
                });
}

} // namespace bridge::app

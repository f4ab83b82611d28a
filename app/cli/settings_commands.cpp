#include "app/cli/commands.h"
#include "app/cli/consent.h"

#include <unistd.h>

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

std::string shownValue(const SettingView& setting)
{
    return setting.text.value_or("(hidden)");
}

Result<> runSettingsGet(const std::string& state, const SettingsFlags& flags)
{
    const auto named = config::findSetting(flags.name);
    if (!flags.name.empty() && !named)
        return failure(named);
    auto list = askAppliance(state, ControlClient::Need::Existing, ListSettings{flags.showKeys});
    if (!list)
        return failure(list);
    std::erase_if(list->settings, [&](const SettingView& view) {
        return flags.name.empty() ? config::rowOf(view.setting).access == config::SettingRow::Access::Obsolete
                                  : view.setting != (*named)->id;
    });
    std::vector<TableRow> rows{{"NAME", "VALUE", "MEANING"}};
    for (const SettingView& view : list->settings) {
        const config::SettingRow& row = config::rowOf(view.setting);
        const std::string allowed = row.isWritable() ? "allowed: " + allowedValues(row) : "read-only";
        rows.push_back({std::string(row.name), shownValue(view), std::string(row.help)});
        if (flags.describe)
            rows.push_back({"", "", "  " + allowed});
    }
    if (flags.json)
        printJson(json::spellSettings(list->settings));
    else if (flags.name.empty() || flags.describe)
        printTable(rows);
    else
        printLine(rows.back()[1]);
    return {};
}

Result<NewSetting> readNewSetting(const std::string& name, const std::string& word)
{
    const auto row = config::findSetting(name);
    if (!row)
        return failure(row);
    if (!(*row)->isWritable())
        return failure("{} can only be read", (*row)->name);
    const auto text = word == "-" ? readSecret("-", "value") : word;
    if (text && meterdb::isBlankKey(*text))
        printWarnings({"a global key of all F is taken as \"none\"; a meter that really has that key gets it by "
                       "'meters set METER --key all-ff'"});
    return text.and_then([&](const std::string& given) { return parseValue(**row, given); })
        .map([&](const config::SettingValue& value) {
            return NewSetting{(*row)->id, value};
        });
}

std::string describeChange(const SettingView& before, const SettingView& after)
{
    const config::SettingRow& row = config::rowOf(after.setting);
    if (!after.text)
        return fmt::format("{} is set", row.name);
    const std::string value = row.unit.empty() ? *after.text : fmt::format("{} {}", *after.text, row.unit);
    return before.text == after.text ? fmt::format("{} stays {}", row.name, value)
                                     : fmt::format("{} is now {}; it was {}", row.name, value, shownValue(before));
}

Result<> runSettingsSet(const std::string& state, const SettingsFlags& flags)
{
    if (flags.words.size() % 2 != 0)
        return failure("give a name and a value, as in: settings set age-limit 60");
    ChangeSettings request;
    for (std::size_t index = 0; index < flags.words.size(); index += 2) {
        const auto setting = readNewSetting(flags.words[index], flags.words[index + 1]);
        if (!setting)
            return failure("{}; nothing was changed", setting.error());
        request.settings.push_back(*setting);
    }
    const auto attempt = [&](bool acceptsLoss) {
        request.acceptsLoss = acceptsLoss;
        return askAppliance(state, ControlClient::Need::Any, request);
    };
    // Released scripts give no --yes, so they only get the warning.
    return withConsent(flags.yes || ::isatty(STDIN_FILENO) == 0, attempt).map([](const ChangedSettings& changed) {
        for (std::size_t index = 0; index < changed.after.size(); ++index)
            printLine(describeChange(changed.before.at(index), changed.after[index]));
        printWarnings(changed.warnings);
    });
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
        command->add_flag("--describe", flags.describe, "Also say which values each one allows");
    }
    commands.on(settings, [&] { return runSettingsGet(commands.state(), flags); });

    CLI::App* set = settings->add_subcommand("set", "Change settings, all or none");
    set->add_option("WORDS", flags.words, "NAME VALUE, once or more; the value - asks for it, or reads standard input")
        ->required()
        ->type_name("");
    set->add_flag("--yes", flags.yes, "Do not ask before a working key or daily readings are lost");
    commands.on(set, [&] { return runSettingsSet(commands.state(), flags); });

    CLI::App* reset = commands.root().add_subcommand(
        "factory-reset", "Delete all meters and restore every setting; the serial number stays");
    reset->add_flag("--yes", flags.yes, "Do not ask first");
    commands.on(reset, [&] {
        return confirm("delete all meters, keys and settings", flags.yes)
            .and_then([&] { return askAppliance(commands.state(), ControlClient::Need::Existing, FactoryReset()); })
            .map([](const Done&) {
                printLine(
                    "The appliance is as it left the factory; a config file's [settings] apply at its next start");
            });
    });

    commands.on(
        commands.root().add_subcommand("reboot", "Save everything and restart the radios; ports stay open"),
        [&] { return askAppliance(commands.state(), ControlClient::Need::Running, Reboot()).map([](const Done&) {}); });
}

} // namespace bridge::app

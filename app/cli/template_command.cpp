#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"
#include "app/json/wired_template.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

struct TemplateFlags {
    std::string medium;
    bool json = false;
};

/// The factory's, where there is no appliance to ask.
config::Settings settingsOn(const std::string& state)
{
    config::Settings settings;
    const SettingList list = askAppliance(state, ControlClient::Need::Existing, ListSettings()).value_or(SettingList());
    for (const SettingView& view : list.settings)
        if (const auto value = parseValue(config::rowOf(view.setting), view.text.value_or("")))
            settings.set(view.setting, *value);
    return settings;
}

Result<> runTemplate(const std::string& state, const TemplateFlags& flags)
{
    const auto medium = wmbus::parseMedium(flags.medium);
    if (!medium && !flags.medium.empty())
        return failure(medium);
    const config::Settings settings = settingsOn(state);
    const auto all = json::templateOf(medium ? std::optional(wmbus::layoutOfMedium(*medium)) : std::nullopt,
                                      settings.informationField());
    if (flags.json) {
        printJsonArray(all);
        return {};
    }
    printTable(json::tableOf(all));
    printLine("Records and offsets count from 0. An offset is the value's, from the frame's first byte; the low byte "
              "comes first.");
    printLine(fmt::format("This is with information-field {}.{}",
                          formatValue(config::rowOf(config::Setting::InformationField),
                                      settings.value(config::Setting::InformationField)),
                          settings.recordLayout() == config::RecordLayout::Uniform
                              ? ""
                              : " It holds after: settings set record-layout uniform"));
    return {};
}

} // namespace

void addTemplateCommand(Commands& commands)
{
    auto& flags = commands.make<TemplateFlags>();
    CLI::App* command =
        commands.root().add_subcommand("template", "Show where a wired master finds each value in the uniform layout");
    command->add_option("MEDIUM", flags.medium, "Only this one, such as water or heat")->type_name("");
    command->add_flag("--json", flags.json, "Print JSON");
    commands.on(command, [&] { return runTemplate(commands.state(), flags); });
}

} // namespace bridge::app

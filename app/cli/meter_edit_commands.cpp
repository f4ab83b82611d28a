#include "app/cli/key_option.h"
#include "app/cli/meter_tables.h"
#include "app/control/client.h"

namespace bridge::app {
namespace {

struct EditFlags {
    std::string meter;
    KeyOption key;
    std::optional<std::string> format;
    /// By the names that `readMeterEdit` reads.
    QJsonObject fields;
    bool json = false;
};

struct DeleteFlags {
    std::vector<std::string> meters;
    bool all = false;
    bool yes = false;
};

void declareFields(CLI::App& command, EditFlags& flags)
{
    const auto text = [&](const char* flag, const char* field, const char* type, const char* help) {
        command
            .add_option_function<std::string>(
                flag, [&flags, field](const std::string& value) { flags.fields[field] = toQt(value); }, help)
            ->type_name(type);
    };
    const auto toggle = [&](const char* names, const char* field, const char* help) {
        command.add_flag_function(
            names, [&flags, field](std::int64_t count) { flags.fields[field] = count > 0; }, help);
    };
    command.add_option("METER", flags.meter, "The meter")->required()->type_name("");
    flags.key.declare(command, "The meter's own key, or none");
    text("--primary", "primary", "N", "Its primary address, 0 to 250, or none");
    text("--name", "name", "TEXT", "A name for people, such as the flat");
    toggle("--lock,!--unlock", "locked", "Whether a full list may never replace it");
    toggle("--container,!--no-container", "container", "Whether masters always get its telegram in a container");
    toggle("--layouts,!--no-layouts", "layouts",
           "Whether the latest of up to four record layouts are all kept and served");
    text("--wire-id", "wire_id", "8DIGITS", "A decimal id to use on the wire instead of its own, or none");
    text("--adapter", "adapter", "ADDRESS", "The radio adapter that sends for it, or none");
    command.add_flag("--json", flags.json, "Print the meter as JSON");
}

Result<> runEdit(const std::string& state, EditFlags& flags, bool adds)
{
    if (flags.key.isGiven()) {
        const auto key = flags.key.text();
        if (!key)
            return failure(key);
        flags.fields["key"] = toQt(*key);
    }
    if (!adds && flags.fields.isEmpty() && !flags.format)
        return failure("say what to change, such as --key or --primary; --help lists all");
    QJsonObject request{{"op", "meters.put"}, {"add", adds}, {"meter", toQt(flags.meter)}, {"fields", flags.fields}};
    if (flags.format)
        request["format"] = toQt(*flags.format);
    return askAppliance(state, adds ? ControlClient::Need::Any : ControlClient::Need::Existing, request)
        .map([&](const QJsonObject& meter) {
            if (flags.json)
                return printJson(meter);
            const std::string primary =
                meter["primary"].isNull() ? "" : ", primary address " + textOf(meter["primary"]);
            printLine(fmt::format("{} {}{}: {}", adds ? "Added" : "Changed", textOf(meter["address"]), primary,
                                  meter["status"] == "expected" ? "expected; it is installed at its first telegram"
                                                                : describeStatus(meter)));
        });
}

Result<> runDelete(const std::string& state, const DeleteFlags& flags)
{
    if (flags.all == !flags.meters.empty())
        return failure("name the meters to delete, or give --all");
    if (auto agreed = confirm("delete all meters with their keys and readings", flags.yes || !flags.all); !agreed)
        return agreed;
    QJsonArray names;
    for (const std::string& meter : flags.meters)
        names.append(toQt(meter));
    return askAppliance(state, ControlClient::Need::Existing,
                        {{"op", "meters.delete"}, {"all", flags.all}, {"meters", names}})
        .map([&](const QJsonObject&) {
            printLine("Deleted " + (flags.all ? "all meters" : counted(names.size(), "meter")));
        });
}

} // namespace

void addMeterEditCommands(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<EditFlags>();
    CLI::App* add =
        meters.add_subcommand("add", "Add a meter; with less than its full address, it is expected until heard");
    declareFields(*add, flags);
    commands.on(add, [&] { return runEdit(commands.state(), flags, true); });

    CLI::App* set = meters.add_subcommand("set", "Change a meter's key, primary address or options");
    declareFields(*set, flags);
    set->add_option("--format", flags.format, "For a meter that sends only compact frames: its DIF and VIF bytes")
        ->type_name("HEX");
    commands.on(set, [&] { return runEdit(commands.state(), flags, false); });

    auto& deleting = commands.make<DeleteFlags>();
    CLI::App* remove = meters.add_subcommand("delete", "Delete meters with their keys and readings");
    remove->add_option("METER", deleting.meters, "The meters")->type_name("");
    remove->add_flag("--all", deleting.all, "Every meter, the expected ones too");
    remove->add_flag("--yes", deleting.yes, "Do not ask first");
    commands.on(remove, [&] { return runDelete(commands.state(), deleting); });
}

} // namespace bridge::app

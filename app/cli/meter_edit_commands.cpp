#include "app/cli/key_option.h"
#include "app/cli/meter_tables.h"
#include "app/control/client.h"

namespace bridge::app {
namespace {

constexpr auto KeyHelp = "The meter's own key; none; or all-ff, for the real key FF...FF";

struct EditFlags {
    std::string old;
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
    flags.key.declare(command, KeyHelp);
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

Result<> readKey(EditFlags& flags)
{
    return flags.key.isGiven() ? flags.key.text().map([&](const std::string& key) { flags.fields["key"] = toQt(key); })
                               : Result<>();
}

std::string summaryOf(const QJsonObject& meter)
{
    return fmt::format("{}{}: {}", textOf(meter["address"]),
                       meter["primary"].isNull() ? "" : ", primary address " + textOf(meter["primary"]),
                       meter["status"] == "expected" ? "expected; it is installed at its first telegram"
                                                     : describeStatus(meter));
}

Result<> runEdit(const std::string& state, EditFlags& flags, bool adds)
{
    if (auto read = readKey(flags); !read)
        return read;
    if (!adds && flags.fields.isEmpty() && !flags.format)
        return failure("say what to change, such as --key or --primary; --help lists all");
    QJsonObject request{{"op", "meters.put"}, {"add", adds}, {"meter", toQt(flags.meter)}, {"fields", flags.fields}};
    if (flags.format)
        request["format"] = toQt(*flags.format);
    return askAppliance(state, adds ? ControlClient::Need::Any : ControlClient::Need::Existing, request)
        .map([&](const QJsonObject& meter) {
            printWarnings(meter);
            flags.json ? printJson(meter) : printLine((adds ? "Added " : "Changed ") + summaryOf(meter));
        });
}

Result<> runReplace(const std::string& state, EditFlags& flags)
{
    if (auto read = readKey(flags); !read)
        return read;
    const QJsonObject request{
        {"op", "meters.replace"}, {"old", toQt(flags.old)}, {"meter", toQt(flags.meter)}, {"fields", flags.fields}};
    return askAppliance(state, ControlClient::Need::Existing, request).map([&](const QJsonObject& meter) {
        printWarnings(meter);
        if (flags.json)
            return printJson(meter);
        const QJsonValue old = meter["replaced"];
        printLine(fmt::format("Replaced {}{} by {}", textOf(old["address"]),
                              textOf(old["name"]).empty() ? "" : " (" + textOf(old["name"]) + ")", summaryOf(meter)));
        if (!old["readings"].toArray().isEmpty())
            printLine("The old meter is deleted. This is what it said last:");
        printReadings(old);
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

    CLI::App* replace =
        meters.add_subcommand("replace", "After an exchange: give a new meter the name and primary address of the old");
    replace->add_option("OLD", flags.old, "The meter that was taken out; it is deleted")->required()->type_name("");
    replace->add_option("NEW", flags.meter, "The one put in, heard already or not")->required()->type_name("");
    flags.key.declare(*replace, "The new meter's key");
    replace->add_flag("--json", flags.json, "Print both meters as JSON");
    commands.on(replace, [&] { return runReplace(commands.state(), flags); });

    auto& deleting = commands.make<DeleteFlags>();
    CLI::App* remove = meters.add_subcommand("delete", "Delete meters with their keys and readings");
    remove->add_option("METER", deleting.meters, "The meters")->type_name("");
    remove->add_flag("--all", deleting.all, "Every meter, the expected ones too");
    remove->add_flag("--yes", deleting.yes, "Do not ask first");
    commands.on(remove, [&] { return runDelete(commands.state(), deleting); });
}

} // namespace bridge::app

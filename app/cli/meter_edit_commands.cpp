#include "app/cli/consent.h"
#include "app/cli/key_option.h"
#include "app/cli/meter_tables.h"
#include "app/lists/cells.h"

namespace bridge::app {
namespace {

constexpr auto KeyHelp = "The meter's own key; none; or all-ff, for the real key FF...FF";

struct EditFlags {
    std::string old;
    std::string meter;
    KeyOption key;
    std::optional<std::string> format;
    std::optional<std::string> primary;
    std::optional<std::string> wireId;
    std::optional<std::string> adapter;
    /// The parts that need no parsing.
    meterdb::MeterEdit edit;
    bool json = false;
    bool yes = false;
};

struct DeleteFlags {
    std::vector<std::string> meters;
    bool all = false;
    bool yes = false;
};

void declareFields(CLI::App& command, EditFlags& flags)
{
    const auto toggle = [&](std::optional<bool>& value, const char* on, const char* help, const char* off,
                            const char* offHelp) {
        CLI::Option* first = command.add_flag_function(
            on, [&value](std::int64_t count) { value = count > 0; }, help);
        command
            .add_flag_function(
                off, [&value](std::int64_t count) { value = count <= 0; }, offHelp)
            ->excludes(first);
    };
    flags.key.declare(command, KeyHelp);
    command.add_option("--primary", flags.primary, "Its primary address, 0 to 250, or none")->type_name("N");
    command
        .add_option_function<std::string>(
            "--name", [&flags](const std::string& name) { flags.edit.name = name; },
            "A name for people, such as the flat")
        ->type_name("TEXT");
    toggle(flags.edit.locked, "--lock", "A full list never replaces it", "--unlock",
           "It may, unless it has a key or a name");
    toggle(flags.edit.container, "--container", "Masters always get its telegram in a container", "--no-container",
           "They get records where there are any");
    toggle(flags.edit.keepsLayouts, "--layouts", "Keep and serve the latest of up to four record layouts",
           "--no-layouts", "Keep only its latest telegram");
    command.add_option("--wire-id", flags.wireId, "A decimal id to use on the wire instead of its own, or none")
        ->type_name("8DIGITS");
    command.add_option("--adapter", flags.adapter, "The radio adapter that sends for it, or none")
        ->type_name("ADDRESS");
    command.add_flag("--json", flags.json, "Print the meter as JSON");
}

template <typename Value>
Result<> readRemovable(const std::optional<std::string>& text, std::optional<std::optional<Value>>& into)
{
    return text ? parseOrNone<Value>(*text).map([&](const std::optional<Value>& value) { into = value; }) : Result<>();
}

struct TypedEdit {
    meterdb::MeterEdit edit;
    bool gaveBlankKey = false;
};

Result<TypedEdit> readEdit(const EditFlags& flags)
{
    TypedEdit typed{flags.edit};
    const auto readKey = [&](const std::string& text) {
        typed.gaveBlankKey = meterdb::isBlankKey(text);
        return meterdb::parseMeterKey(text).map([&](const std::optional<Key>& key) { typed.edit.key = key; });
    };
    for (const Result<>& read :
         {flags.key.isGiven() ? flags.key.text().and_then(readKey) : Result<>(),
          readRemovable(flags.primary, typed.edit.primary), readRemovable(flags.wireId, typed.edit.wireId),
          readRemovable(flags.adapter, typed.edit.adapter)})
        if (!read)
            return failure("{}; nothing was changed", read.error());
    return typed;
}

std::string summaryOf(const MeterView& meter)
{
    return fmt::format("{}{}: {}", meterdb::textOf(meter.meter),
                       meter.primary ? fmt::format(", primary address {}", meter.primary->value) : "",
                       meter.address() == nullptr ? "expected; it is installed at its first telegram"
                                                  : describeStatus(meter));
}

void printChanged(ChangedMeter changed, const TypedEdit& typed, const EditFlags& flags, const std::string& done)
{
    const MeterView& meter = changed.meter.summary;
    if (typed.gaveBlankKey)
        changed.warnings.emplace_back(meterdb::BlankKeyNote);
    if (typed.edit.key && meter.keyState == meterdb::KeyState::Wrong && meter.verdict != wmbus::Verdict::WrongKey)
        changed.warnings.emplace_back("this key does not open the meter; the global key does");
    printWarnings(changed.warnings);
    if (flags.json)
        return printJson(changed);
    printLine(done + summaryOf(meter));
    if (changed.replaced && !changed.replaced->readings.empty()) {
        printLine("The old meter is deleted. This is what it said last:");
        printReadings(*changed.replaced);
    }
}

Result<> runEdit(const std::string& state, const EditFlags& flags, bool adds)
{
    const auto typed = readEdit(flags);
    if (!typed)
        return failure(typed);
    if (!adds && typed->edit == meterdb::MeterEdit() && !flags.format)
        return failure("say what to change, such as --key or --primary; --help lists all");
    const PutMeter request{flags.meter, adds, typed->edit, flags.format ? fromHex(*flags.format, " _,") : std::nullopt,
                           true};
    if (flags.format && !request.format)
        return failure("a format is given as pairs of hex digits");
    return askAppliance(state, adds ? ControlClient::Need::Any : ControlClient::Need::Existing, request)
        .map([&](const ChangedMeter& changed) { printChanged(changed, *typed, flags, adds ? "Added " : "Changed "); });
}

Result<> runReplace(const std::string& state, const EditFlags& flags)
{
    const auto typed = readEdit(flags);
    if (!typed)
        return failure(typed);
    const auto attempt = [&](bool acceptsLoss) {
        return askAppliance(state, ControlClient::Need::Existing,
                            ReplaceMeter{flags.old, flags.meter, typed->edit, acceptsLoss});
    };
    return withConsent(flags.yes, attempt).map([&](const ChangedMeter& changed) {
        const MeterView old = changed.replaced.value_or(MeterDetails()).summary;
        printChanged(changed, *typed, flags,
                     fmt::format("Replaced {}{} by ", meterdb::textOf(old.meter),
                                 old.name.empty() ? "" : " (" + old.name + ")"));
    });
}

Result<> runDelete(const std::string& state, const DeleteFlags& flags)
{
    if (flags.all == !flags.meters.empty())
        return failure("name the meters to delete, or give --all");
    if (auto agreed = confirm("delete all meters with their keys and readings", flags.yes || !flags.all); !agreed)
        return agreed;
    return askAppliance(state, ControlClient::Need::Existing, DeleteMeters{flags.meters, flags.all})
        .map([&](const Done&) {
            printLine("Deleted " + (flags.all ? "all meters" : counted(flags.meters.size(), "meter")));
        });
}

} // namespace

void addMeterEditCommands(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<EditFlags>();
    CLI::App* add =
        meters.add_subcommand("add", "Add a meter; with less than its full address, it is expected until heard");
    add->add_option("METER", flags.meter,
                    "Its id as on the label or in a list; perhaps as 12345678.ABC, or in full as 12345678.ABC.01.07")
        ->required()
        ->type_name("");
    declareFields(*add, flags);
    commands.on(add, [&] { return runEdit(commands.state(), flags, true); });

    CLI::App* set = meters.add_subcommand("set", "Change a meter's key, primary address or options");
    set->add_option("METER", flags.meter, MeterHelp)->required()->type_name("");
    declareFields(*set, flags);
    set->add_option("--format", flags.format, "For a meter that sends only compact frames: its DIF and VIF bytes")
        ->type_name("HEX");
    commands.on(set, [&] { return runEdit(commands.state(), flags, false); });

    CLI::App* replace =
        meters.add_subcommand("replace", "After an exchange: give a new meter the name and primary address of the old");
    replace->add_option("OLD", flags.old, "The meter that was taken out; it is deleted")->required()->type_name("");
    replace->add_option("NEW", flags.meter, "The one put in, heard already or not")->required()->type_name("");
    flags.key.declare(*replace, "The new meter's key");
    replace->add_flag("--yes", flags.yes, "Take the key even if it fails, and the one that NEW has works");
    replace->add_flag("--json", flags.json, "Print both meters as JSON");
    commands.on(replace, [&] { return runReplace(commands.state(), flags); });

    auto& deleting = commands.make<DeleteFlags>();
    CLI::App* remove = meters.add_subcommand("delete", "Delete meters with their keys and readings");
    remove->add_option("METER", deleting.meters, MeterHelp)->type_name("");
    remove->add_flag("--all", deleting.all, "Every meter, the expected ones too");
    remove->add_flag("--yes", deleting.yes, "Do not ask first");
    commands.on(remove, [&] { return runDelete(commands.state(), deleting); });
}

} // namespace bridge::app

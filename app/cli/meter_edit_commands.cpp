#include "app/cli/consent.h"
#include "app/cli/key_option.h"
#include "app/cli/meter_tables.h"
#include "app/cli/option_rows.h"

namespace bridge::app {
namespace {

constexpr auto ExchangeOptions = std::to_array<OptionRow>({
    {"on", "YYYY-MM-DD", "The day of the exchange, if it was not today"},
    {"final", "N", "What the old meter's dial showed, in m³, kWh or units"},
    {"initial", "N", "What the new one's showed"},
});

struct EditFlags {
    std::string old;
    std::string meter;
    KeyOption key;
    std::optional<std::string> format;
    /// By the field's name, as they were typed.
    std::map<std::string_view, std::optional<std::string>> fields;
    Options facts;
    bool isMistyped = false;
    std::optional<std::string> undone;
    bool json = false;
    bool yes = false;
};

struct DeleteFlags {
    std::vector<std::string> meters;
    bool all = false;
    bool forget = false;
    bool yes = false;
};

void declareFields(CLI::App& command, EditFlags& flags)
{
    using enum meterdb::MeterField::Kind;
    for (const meterdb::MeterField& field : meterdb::meterFields()) {
        std::optional<std::string>& text = flags.fields[field.name];
        const std::string help(field.help);
        const auto addToggle = [&](std::string_view option, std::string_view itsHelp, bool sets) {
            const auto note = [&text, sets](std::int64_t count) { text = (count > 0) == sets ? "yes" : "no"; };
            return command.add_flag_function(std::string(option), note, std::string(itsHelp));
        };
        if (field.kind() == Key) {
            flags.key.declare(command, help);
        } else if (field.kind() == Flag) {
            CLI::Option* on = addToggle(field.option, help, true);
            addToggle(field.offOption, field.offHelp, false)->excludes(on);
        } else {
            command.add_option(std::string(field.option), text, help)->type_name(std::string(field.valueName));
        }
    }
    command.add_flag("--json", flags.json, "Print the meter as JSON");
}

struct TypedEdit {
    meterdb::MeterEdit edit;
    bool gaveBlankKey = false;
};

Result<TypedEdit> readEdit(const EditFlags& flags)
{
    auto texts = flags.fields;
    Result<> read =
        flags.key.isGiven() ? flags.key.text().map([&](const std::string& text) { texts["key"] = text; }) : Result<>();
    TypedEdit typed{.gaveBlankKey = meterdb::isBlankKey(texts["key"].value_or(""))};
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if (read && texts[field.name])
            read = field.read(*texts[field.name], typed.edit);
    return read ? Result<TypedEdit>(typed) : failure("{}; nothing was changed", read.error());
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
        printLine("The old meter has left the list; reports keep its days. This is what it said last:");
        printMainValues(changed.replaced->summary);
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
    PutMeter request{flags.meter, adds, typed->edit, flags.format ? fromHex(*flags.format, " _,") : std::nullopt};
    request.acceptsKeyLoss = true;
    if (flags.format && !request.format)
        return failure("a format is given as pairs of hex digits");
    const auto attempt = [&](bool acceptsLoss) {
        request.acceptsLoss = acceptsLoss;
        return askAppliance(state, adds ? ControlClient::Need::Any : ControlClient::Need::Existing, request);
    };
    return withConsent(flags.yes, attempt).map([&](const ChangedMeter& changed) {
        printChanged(changed, *typed, flags, adds ? "Added " : "Changed ");
    });
}

Result<> runUndo(const std::string& state, const EditFlags& flags)
{
    if (!flags.old.empty() || !flags.facts.empty() || flags.key.isGiven() || flags.isMistyped)
        return failure("--undo takes only the meter that was put in; enter the right exchange afterwards");
    const auto attempt = [&](bool acceptsLoss) {
        return askAppliance(state, ControlClient::Need::Existing, UndoExchange{flags.undone.value(), acceptsLoss});
    };
    return withConsent(flags.yes, attempt).map([&](const ChangedMeter& changed) {
        printChanged(changed, {}, flags, "Undid the exchange, and put back ");
    });
}

Result<> runReplace(const std::string& state, const EditFlags& flags)
{
    if (flags.old.empty() || flags.meter.empty())
        return failure("name the OLD meter and the NEW one, or give --undo");
    const auto typed = readEdit(flags);
    const auto facts = meterdb::ExchangeFacts::read(flags.facts);
    if (!typed || !facts)
        return typed ? failure("--{}", facts.error()) : failure(typed);
    const auto attempt = [&](bool acceptsLoss) {
        return askAppliance(state, ControlClient::Need::Existing,
                            ReplaceMeter{flags.old, flags.meter, typed->edit, acceptsLoss, *facts, flags.isMistyped});
    };
    return withConsent(flags.yes, attempt).map([&](const ChangedMeter& changed) {
        const MeterView old = changed.replaced.value_or(MeterDetails()).summary;
        printChanged(changed, *typed, flags,
                     !changed.replaced ? "Corrected the exchange for "
                                       : fmt::format("Replaced {}{} by ", meterdb::textOf(old.meter),
                                                     old.name.empty() ? "" : " (" + old.name + ")"));
    });
}

Result<> runDelete(const std::string& state, const DeleteFlags& flags)
{
    if (flags.all == !flags.meters.empty())
        return failure("name the meters to delete, or give --all");
    if (auto agreed = confirm(flags.forget ? "delete all meters with their keys, and all daily readings"
                                           : "delete all meters with their keys and readings",
                              flags.yes || !flags.all);
        !agreed)
        return agreed;
    return askAppliance(state, ControlClient::Need::Existing, DeleteMeters{flags.meters, flags.all, flags.forget})
        .map([&](const Done& done) {
            printLine("Deleted " + (flags.all ? "all meters" : counted(flags.meters.size(), "meter")) +
                      (flags.forget ? ", with the daily readings" : ""));
            printWarnings(done.warnings);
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
    set->add_flag("--yes", flags.yes, "Do not ask before a device that only stands in for an entry keeps its name");
    commands.on(set, [&] { return runEdit(commands.state(), flags, false); });

    CLI::App* replace =
        meters.add_subcommand("replace", "After an exchange: give a new meter the name and primary address of the old");
    replace->add_option("OLD", flags.old, "The meter that was taken out; reports keep its days")->type_name("");
    replace->add_option("NEW", flags.meter, "The one put in, heard already or not")->type_name("");
    flags.key.declare(*replace, "The new meter's key");
    declareOptions(*replace, ExchangeOptions, flags.facts);
    replace->add_flag("--mistyped", flags.isMistyped,
                      "No meter was exchanged: OLD was mistyped, and NEW gets its key if it has none");
    replace->add_option("--undo", flags.undone, "Put list and reports back as before the exchange that brought in NEW")
        ->type_name("NEW");
    replace->footer("Given again with --on, --final or --initial, it corrects the exchange.\n"
                    "If either meter was the wrong one, undo the exchange, and enter it anew with its day as --on.");
    replace->add_flag("--yes", flags.yes,
                      "Take a key that fails, a reading that does not fit, or a meter that may be another flat's");
    replace->add_flag("--json", flags.json, "Print both meters as JSON");
    commands.on(replace, [&] { return (flags.undone ? runUndo : runReplace)(commands.state(), flags); });

    auto& deleting = commands.make<DeleteFlags>();
    CLI::App* remove = meters.add_subcommand("delete", "Delete meters with their keys and readings");
    remove->add_option("METER", deleting.meters, MeterHelp)->type_name("");
    remove->add_flag("--all", deleting.all, "Every meter, the expected ones too");
    remove->add_flag("--forget", deleting.forget,
                     "Its daily readings too, which reports would keep; also after it has left");
    remove->add_flag("--yes", deleting.yes, "Do not ask first");
    commands.on(remove, [&] { return runDelete(commands.state(), deleting); });
}

} // namespace bridge::app

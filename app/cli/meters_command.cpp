#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_tables.h"
#include "app/control/client.h"

namespace bridge::app {
namespace {

struct ListFlags {
    bool json = false;
    bool showKeys = false;
    std::string meter;
    std::string keyState;
    bool notHeard = false;
    bool unreadable = false;
    bool hexId = false;
    bool weak = false;
    std::optional<int> weakerThan;
    std::optional<int> olderThan;

    bool admits(const QJsonValue& row) const
    {
        constexpr int WeakSignal = -90;
        const bool heard = !row["last_heard_s"].isNull() || row["age_unknown"].toBool();
        const bool isWeak = row["rssi"].toInt(0) < weakerThan.value_or(WeakSignal);
        const bool isOld = row["age_unknown"].toBool() || row["age_s"].toInteger(row["last_heard_s"].toInteger(-1)) >
                                                              60 * qint64{olderThan.value_or(0)};
        return (keyState.empty() || textOf(row["key_state"]) == keyState) && !(notHeard && heard) &&
               (!unreadable || (heard && row["status"] != "readable")) && (!hexId || row["hex_id"].toBool()) &&
               (isWeak || (!weak && !weakerThan)) && (isOld || !olderThan);
    }
};

Result<> runList(const std::string& state, const ListFlags& flags)
{
    const auto all = ControlClient::open(state, ControlClient::Need::Existing).and_then([&](const auto& client) {
        return client->allMeters(flags.showKeys);
    });
    if (!all)
        return failure(all);
    QJsonArray chosen;
    for (const auto row : *all)
        if (flags.admits(row))
            chosen.append(row);
    flags.json ? printJson(chosen) : printMeterList(chosen, flags.showKeys);
    return {};
}

void addOutputFlags(CLI::App& command, ListFlags& flags)
{
    command.add_flag("--json", flags.json, "Print JSON");
    command.add_flag("--show-keys", flags.showKeys, "Print the keys too");
}

} // namespace

void addMetersCommands(Commands& commands)
{
    CLI::App* meters = commands.root().add_subcommand("meters", "List, show and change the meters");
    meters->require_subcommand(0, 1);
    meters->footer("METER is an id such as 12345678, with its manufacturer (12345678.ABC), or a full address "
                   "(12345678.ABC.01.07).\n"
                   "While the appliance is not running, these work on its stored state.");
    auto& flags = commands.make<ListFlags>();
    commands.on(meters, [&] { return runList(commands.state(), flags); });

    CLI::App* list = meters->add_subcommand("list", "List the meters; with filters, those that pass all of them");
    addOutputFlags(*list, flags);
    list->add_option("--key-state", flags.keyState,
                     "Only those whose key opens, is wrong, missing, untested or not-needed")
        ->type_name("STATE")
        ->check(CLI::IsMember({"opens", "wrong", "missing", "untested", "not-needed"}).description(""));
    list->add_flag("--not-heard", flags.notHeard, "Only those that were never heard");
    list->add_flag("--unreadable", flags.unreadable, "Only those whose last telegram gave no readings");
    list->add_flag("--weak", flags.weak, "Only those below -90 dBm");
    list->add_option("--weaker-than", flags.weakerThan, "Only those below this signal")
        ->type_name("DBM")
        ->check(CLI::Range(-200, 0).description(""));
    list->add_option("--older-than", flags.olderThan, "Only those whose telegram is older")
        ->type_name("MINUTES")
        ->check(CLI::NonNegativeNumber.description(""));
    list->add_flag("--hex-id", flags.hexId, "Only those that a master's search cannot find");

    CLI::App* show = meters->add_subcommand("show", "Show one meter with its readings");
    show->add_option("METER", flags.meter, "The meter")->required()->type_name("");
    addOutputFlags(*show, flags);
    commands.on(show, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing,
                            {{"op", "meters.show"}, {"meter", toQt(flags.meter)}, {"show_keys", flags.showKeys}})
            .map([&](const QJsonObject& meter) { flags.json ? printJson(meter) : printMeter(meter); });
    });

    addMeterEditCommands(commands, *meters);
    addImportCommand(commands, *meters);
    addExportCommand(commands, *meters);
}

} // namespace bridge::app

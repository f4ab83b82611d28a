#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"
#include "base/text.h"

namespace bridge::app {
namespace {

struct StatusFlags {
    bool json = false;
    bool clearCounters = false;
};

std::string listCounts(const QJsonValue& counts)
{
    std::vector<std::string> parts;
    const QJsonObject object = counts.toObject();
    for (auto entry = object.begin(); entry != object.end(); ++entry)
        parts.push_back(fmt::format("{} {}", entry.value().toInteger(), entry.key().toStdString()));
    return parts.empty() ? "none" : joined(parts, ", ");
}

std::string describeInstallation(const QJsonValue& installation)
{
    if (!installation["running"].toBool())
        return "off";
    const std::string filter = textOf(installation["filter"]);
    return (installation["continuous"].toBool() ? "continuous" : textOf(installation["minutes_left"]) + " min left") +
           (filter == "any" ? "" : ", only " + filter);
}

void addDetail(std::vector<TableRow>& rows, const std::string& detail)
{
    if (!detail.empty())
        rows.push_back({"", "  " + detail});
}

void addErrors(std::vector<TableRow>& rows, const QJsonValue& errors)
{
    addDetail(rows, errors.toObject().isEmpty() ? "" : "errors: " + listCounts(errors));
}

std::string lastOne(const QJsonValue& seconds)
{
    return seconds.isNull() ? "" : fmt::format(", the last {} ago", ageOr(seconds, ""));
}

void addRadioRows(std::vector<TableRow>& rows, const QJsonValue& radio)
{
    const std::string device = textOf(radio["device"]);
    rows.push_back({"Radio", fmt::format("{}: {}{}{}", textOf(radio["name"]), textOf(radio["state"]),
                                         radio["mode"].isNull() ? "" : " in mode " + textOf(radio["mode"]),
                                         device.empty() ? "" : " (" + device + ")")});
    addDetail(rows, textOf(radio["problem"]));
    addDetail(rows, textOf(radio["note"]));
    addDetail(rows, counted(radio["telegrams"].toInteger(), "telegram") + lastOne(radio["last_telegram_s"]));
    addErrors(rows, radio["errors"]);
}

void addPortRows(std::vector<TableRow>& rows, const QJsonValue& port)
{
    rows.push_back({"Slave port", fmt::format("{}: {}{}", textOf(port["name"]), textOf(port["state"]),
                                              port["admin"].toBool() ? "" : ", read-only")});
    addDetail(rows, fmt::format("{}{}; {} answered, {}, {} refused", counted(port["requests"].toInteger(), "request"),
                                lastOne(port["last_request_s"]), textOf(port["answers"]),
                                counted(port["collisions"].toInteger(), "collision"), textOf(port["refused"])));
    addErrors(rows, port["errors"]);
}

void printStatus(const QJsonObject& status)
{
    const QJsonValue meters = status["meters"];
    const QJsonValue store = status["store"];
    std::vector<TableRow> rows{
        {"Receiver",
         fmt::format("secondary address {}, primary {}; version {}, up {}", textOf(status["secondary_address"]),
                     textOf(status["primary_address"]), textOf(status["version"]), ageOr(status["uptime_s"], ""))},
        {"Meters", fmt::format("{} installed, {} answering, {} readable, {} expected; room for {}",
                               textOf(meters["installed"]), textOf(meters["answering"]), textOf(meters["readable"]),
                               textOf(meters["expected"]), textOf(meters["capacity"]))},
        {"Installation", describeInstallation(status["installation"])},
        {"Store", textOf(store["folder"])}};
    addDetail(rows, store["problem"].isNull()
                        ? ""
                        : "cannot be written, so changes are refused: " + textOf(store["problem"]));
    addDetail(rows, textOf(store["lesser_problem"]));
    const std::string findings = textOf(store["warning"]);
    for (const std::string_view finding : split(findings, '\n'))
        addDetail(rows, std::string(finding));
    if (status["clock_in_doubt"].toBool())
        rows.push_back(
            {"Clock", "not set, or behind the time at which some readings were saved: their age is unknown"});
    if (status["hexdump"] != "off")
        rows.push_back({"Hexdump", textOf(status["hexdump"]) + ": serial ports do not answer masters"});
    for (const auto radio : status["radios"].toArray())
        addRadioRows(rows, radio);
    rows.push_back({"Radio restarts", textOf(status["radio_restarts"])});
    rows.push_back({"Telegrams", listCounts(status["telegrams"])});
    rows.push_back({"Their content", listCounts(status["contents"])});
    for (const auto port : status["ports"].toArray())
        addPortRows(rows, port);
    if (const QJsonValue master = status["master"]; master.isObject())
        rows.push_back({"Master port", textOf(master["name"]) + ": " + textOf(master["state"])});
    printTable(rows);
}

} // namespace

void addStatusCommand(Commands& commands)
{
    auto& flags = commands.make<StatusFlags>();
    CLI::App* status = commands.root().add_subcommand(
        "status", "Show the running appliance's radios, ports, counters and installation");
    status->add_flag("--json", flags.json, "Print JSON");
    status->add_flag("--clear-counters", flags.clearCounters, "First set the radios' error and restart counters to 0");
    commands.on(status, [&]() -> Result<> {
        const auto ask = [&](const char* op) {
            return askAppliance(commands.state(), ControlClient::Need::Running, {{"op", op}});
        };
        if (const auto cleared = flags.clearCounters ? ask("counters.clear") : QJsonObject(); !cleared)
            return failure(cleared);
        return ask("status").map([&](const QJsonObject& reply) { flags.json ? printJson(reply) : printStatus(reply); });
    });
}

} // namespace bridge::app

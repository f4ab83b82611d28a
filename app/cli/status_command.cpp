#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/control/client.h"
#include "base/text.h"

namespace bridge::app {
namespace {

struct StatusFlags {
    bool json = false;
    bool clearCounters = false;
    bool dismissesDamage = false;
};

std::string listCounts(const Counts& counts)
{
    std::vector<std::string> parts;
    for (const auto& [cause, count] : counts)
        parts.push_back(fmt::format("{} {}", count, cause));
    return parts.empty() ? "none" : joined(parts, ", ");
}

std::string describeInstallation(const InstallationStatus& installation)
{
    if (!installation.isRunning)
        return "off";
    return (installation.isContinuous ? "continuous" : fmt::format("{} min left", installation.left.count())) +
           (installation.filter == "any" ? "" : ", only " + installation.filter);
}

void addDetail(std::vector<TableRow>& rows, std::string_view detail)
{
    if (!detail.empty())
        rows.push_back({"", fmt::format("  {}", detail)});
}

void addErrors(std::vector<TableRow>& rows, const Counts& errors)
{
    addDetail(rows, errors.empty() ? "" : "errors: " + listCounts(errors));
}

std::string lastOne(std::optional<Duration> age)
{
    return age ? fmt::format(", the last {} ago", describeAge(*age)) : "";
}

void addRadioRows(std::vector<TableRow>& rows, const RadioStatus& radio)
{
    if (radio.via) {
        addDetail(rows, fmt::format("from {}: {}{}{}", radio.name, counted(radio.telegrams, "telegram"),
                                    lastOne(radio.sinceTelegram),
                                    radio.errors.empty() ? "" : "; errors: " + listCounts(radio.errors)));
        return;
    }
    rows.push_back({"Radio", fmt::format("{}: {}{}{}", radio.name, nameOf(radio.state),
                                         radio.mode ? " in mode " + *radio.mode : "",
                                         radio.device.empty() ? "" : " (" + radio.device + ")")});
    addDetail(rows, radio.problem);
    addDetail(rows, radio.note);
    addDetail(rows, counted(radio.telegrams, "telegram") + lastOne(radio.sinceTelegram));
    if (!radio.overload().empty())
        addDetail(rows, "the gain is too high: " + radio.overload());
    else if (radio.clippedSamples > 0U)
        addDetail(rows, counted(*radio.clippedSamples, "clipped sample") + ", too few to matter now");
    addErrors(rows, radio.errors);
}

void addPortRows(std::vector<TableRow>& rows, const PortStatus& port)
{
    rows.push_back(
        {"Slave port", fmt::format("{}: {}{}", port.name, port.state, port.allowsChanges ? "" : ", read-only")});
    addDetail(rows, fmt::format("{}{}; {} answered, {}, {} refused", counted(port.requests, "request"),
                                lastOne(port.sinceRequest), port.answers, counted(port.collisions, "collision"),
                                port.refused));
    addErrors(rows, port.errors);
}

void printStatus(const Status& status)
{
    const MeterCounts& meters = status.meters;
    std::vector<TableRow> rows{
        {"Receiver", fmt::format("secondary address {}, primary {}; version {}, up {}", status.secondaryAddress.text(),
                                 status.primaryAddress.value, status.version, describeAge(status.uptime))},
        {"Meters", fmt::format("{} installed, {} answering, {} readable, {} expected; room for {}", meters.installed,
                               meters.answering, meters.readable, meters.expected, meters.capacity)},
        {"Installation", describeInstallation(status.installation)},
        {"Store", status.store.folder}};
    addDetail(rows, status.store.problem ? "cannot be written, so changes are refused: " + *status.store.problem : "");
    addDetail(rows, status.store.lesserProblem.value_or(""));
    const std::string findings = status.store.findings.value_or("");
    for (const std::string_view finding : split(findings, '\n'))
        addDetail(rows, finding);
    addDetail(rows, status.store.shortage.value_or(""));
    for (const Notice& notice : status.notices)
        rows.push_back({"Card", notice.text});
    rows.push_back({"Clock", fmt::format("{}, {}", isoText(status.clock.time), status.clock.zone)});
    addDetail(rows, status.clock.reason());
    addDetail(rows, status.isClockInDoubt
                        ? "not set, or behind the time at which some readings were saved: their age is unknown"
                        : "");
    if (status.hexdump != "off")
        rows.push_back({"Hexdump", status.hexdump + ": serial ports do not answer masters"});
    for (const RadioStatus& radio : status.radios)
        addRadioRows(rows, radio);
    rows.push_back({"Radio restarts", std::to_string(status.radioRestarts)});
    rows.push_back({"Telegrams", listCounts(status.telegrams)});
    rows.push_back({"Their content", listCounts(status.contents)});
    for (const PortStatus& port : status.ports)
        addPortRows(rows, port);
    if (status.masterPort)
        rows.push_back({"Master port", status.masterPort->name + ": " + status.masterPort->state});
    for (const OutletStatus& outlet : status.outlets) {
        rows.push_back(
            {std::array{"Modbus", "MQTT", "Web", "Report", "Forwarding"}.at(static_cast<std::size_t>(outlet.kind)),
             outlet.name + ": " + outlet.state});
        addDetail(rows, outlet.traffic);
    }
    printTable(rows);
}

} // namespace

void addStatusCommand(Commands& commands)
{
    auto& flags = commands.make<StatusFlags>();
    CLI::App* status = commands.root().add_subcommand(
        "status", "Show the running appliance's radios, ports, counters and installation");
    status->add_flag("--json", flags.json, "Print JSON");
    status->add_flag(
        "--clear-counters", flags.clearCounters,
        "First set the radios' error and restart counters to 0, and forget the radios on the network that are silent");
    status->add_flag("--dismiss-damage", flags.dismissesDamage,
                     "First forget that the card's data partition was damaged");
    commands.on(status, [&]() -> Result<> {
        const auto ask = [&](const auto& request) {
            return askAppliance(commands.state(), ControlClient::Need::Running, request);
        };
        if (const auto cleared = flags.clearCounters ? ask(ClearCounters()) : Done(); !cleared)
            return failure(cleared);
        if (const auto dismissed = flags.dismissesDamage ? ask(DismissDamage()) : Done(); !dismissed)
            return failure(dismissed);
        return ask(GetStatus()).map([&](const Status& reply) { flags.json ? printJson(reply) : printStatus(reply); });
    });

    CLI::App* clock = commands.root().add_subcommand("clock", "Confirm a clock that the appliance does not believe");
    clock->require_subcommand(1);
    commands.on(clock->add_subcommand("confirm",
                                      "Say that the date and time in 'status' are right; it holds until the next boot"),
                [&] {
                    return askAppliance(commands.state(), ControlClient::Need::Running, ConfirmClock())
                        .map([](const Status& reply) {
                            printLine(fmt::format("The clock is believed: it is {}, {}", isoText(reply.clock.time),
                                                  reply.clock.zone));
                        });
                });
}

} // namespace bridge::app

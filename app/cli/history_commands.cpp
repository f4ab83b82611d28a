#include "app/cli/commands.h"
#include "app/cli/console.h"
#include "app/cli/meter_tables.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

struct HistoryFlags {
    std::string meter;
    bool json = false;
};

void printHistory(const std::vector<HistoryDay>& days)
{
    std::vector<TableRow> rows{{"DATE", "TOTAL", "USED", "RECEIVED", "SOURCE"}};
    for (const HistoryDay& day : days) {
        const meterdb::Entry& reading = day.reading;
        const auto missing = &day == days.data() ? 0 : (reading.day - (&day - 1)->reading.day).count() - 1;
        if (missing > 0)
            rows.push_back({"...", "no reading", "", "for " + counted(missing, "day")});
        rows.push_back({isoText(Date(reading.day)), reading.value().textWithUnit(),
                        day.consumption ? wmbus::MainValue{reading.quantity, *day.consumption}.textWithUnit() : "-",
                        reading.source == meterdb::Source::Heard ? isoText(reading.time) : "-",
                        std::string(nameOf(reading.source))});
    }
    if (days.empty())
        return printLine("No day has a reading. A meter must send a total, and the clock must be set.");
    printTable(rows);
}

void printStrangers(const std::vector<StrangerView>& strangers)
{
    std::vector<TableRow> rows{{"ADDRESS", "MEDIUM", "STATUS", "RSSI", "TELEGRAMS", "AGE"}};
    for (const StrangerView& one : strangers)
        rows.push_back({one.address.text(), wmbus::mediumNameOf(one.address), std::string(nameOf(one.verdict)),
                        one.rssi ? std::to_string(one.rssi->dBm) : "-", std::to_string(one.telegrams),
                        describeAge(one.sinceHeard)});
    if (!strangers.empty())
        printTable(rows);
    printLine(counted(strangers.size(), "meter") + " heard but not in the list; 'meters add ADDRESS' adds one");
}

Result<> runAlarms(const std::string& state, const HistoryFlags& flags)
{
    const auto meters = flags.meter.empty()
                            ? fetchMeters(state, false)
                            : askAppliance(state, ControlClient::Need::Existing, ShowMeter{flags.meter})
                                  .map([](const MeterDetails& one) { return std::vector{one.summary}; });
    if (!meters)
        return failure(meters);
    std::vector<json::MetersAlarm> alarms;
    for (const MeterView& meter : *meters)
        for (const AlarmView& alarm : meter.alarmLog)
            alarms.push_back({&meter, alarm});
    std::ranges::stable_sort(
        alarms, {}, [](const json::MetersAlarm& one) { return one.alarm.sinceStart.value_or(Duration::max()); });
    std::vector<TableRow> rows{{"START", "END", "ALARM", "TIMES", "METER", "NAME"}};
    for (const auto& [meter, alarm] : alarms) {
        const auto when = [](std::optional<CalendarTime> time) { return time ? isoText(*time) : "time unknown"; };
        rows.push_back({when(alarm.start),
                        alarm.hasEnded          ? when(alarm.end)
                        : meter->alarms.empty() ? "not heard since"
                                                : "goes on",
                        std::string(nameOf(alarm.alarm)), std::to_string(alarm.times), meterdb::textOf(meter->meter),
                        meter->name});
    }
    if (flags.json)
        printJsonArray(alarms);
    else
        alarms.empty() ? printLine("No alarm has been reported.") : printTable(rows);
    return {};
}

} // namespace

void addHistoryCommands(Commands& commands, CLI::App& meters)
{
    auto& flags = commands.make<HistoryFlags>();
    CLI::App* history =
        meters.add_subcommand("history", "Show a meter's closing reading of each day, and what was used");
    history->add_option("METER", flags.meter, MeterHelp)->required()->type_name("");
    history->add_flag("--json", flags.json, "Print JSON");
    commands.on(history, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Existing, GetHistory{flags.meter})
            .map(
                [&](const MeterHistory& found) { flags.json ? printJsonArray(found.days) : printHistory(found.days); });
    });

    CLI::App* alarms = meters.add_subcommand("alarms", "List present and earlier alarms, the newest first");
    alarms->add_option("METER", flags.meter, "Only this meter's")->type_name("");
    alarms->add_flag("--json", flags.json, "Print JSON");
    alarms->footer("This is no fire alarm system: many smoke alarms never send that they sound.");
    commands.on(alarms, [&] { return runAlarms(commands.state(), flags); });

    CLI::App* heard =
        meters.add_subcommand("heard", "List the meters that are heard but not installed, strongest first");
    heard->add_flag("--json", flags.json, "Print JSON");
    commands.on(heard, [&] {
        return askAppliance(commands.state(), ControlClient::Need::Running, ListStrangers())
            .map([&](const auto& strangers) { flags.json ? printJsonArray(strangers) : printStrangers(strangers); });
    });
}

} // namespace bridge::app

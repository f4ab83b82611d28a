#include "app/cli/meter_tables.h"

#include "app/cli/console.h"
#include "app/cli/progress.h"
#include "app/operations/meter_search.h"
#include "base/text.h"
#include "wmbus/medium.h"
#include "wmbus/status_byte.h"

namespace bridge::app {
namespace {

using meterdb::KeyState;

std::string whenOf(std::optional<Duration> age)
{
    return age ? describeAge(*age) + " ago" : "before the start";
}

std::string describeKey(const MeterView& meter)
{
    if (meter.hasKey || meter.keyState == KeyState::Missing)
        return std::string(nameOf(meter.keyState));
    return meter.keyState == KeyState::Opens ? "global" : "-";
}

std::string describeEncryption(const MeterView& meter)
{
    const bool needsKey = meter.keyState != KeyState::NotNeeded && meter.keyState != KeyState::Untested;
    if (meter.encryptionMethod == 0)
        return needsKey ? "the maker's own" : "none";
    if (meter.encryptionMethod == 1)
        return "extended link layer";
    return meter.encryptionMethod ? fmt::format("mode {}", *meter.encryptionMethod) : "";
}

std::string describeAnswering(const MeterView& meter)
{
    if (meter.isAnswering)
        return "yes";
    if (meter.isAgeUnknown)
        return "no: the clock cannot tell its telegram's age";
    return meter.age ? "no: its telegram is past the age limit" : "no: it has no telegram";
}

std::string describeTotal(const MeterView& meter)
{
    return meter.total() != nullptr ? meter.total()->textWithUnit() : "-";
}

TableRow rowOfList(const MeterView& meter)
{
    const std::string key = meter.key ? meterdb::spellMeterKey(*meter.key) : "-";
    return {meterdb::idOf(meter.meter).text() + (meter.idOnWire().isDecimal() ? "" : "!") +
                (meter.wireId ? " as " + meter.wireId->text() : ""),
            meter.manufacturer() ? meter.manufacturer()->letters() : "-",
            meter.address() != nullptr ? wmbus::mediumNameOf(*meter.address()) : "-",
            meter.primary ? std::to_string(meter.primary->value) : "-",
            describeTotal(meter),
            describeStatus(meter) + (meter.locked ? ", locked" : ""),
            meter.showsKey ? key : describeKey(meter),
            meter.age ? describeAge(meter.valueAge.value_or(*meter.age)) : "-",
            meter.rssi ? std::to_string(meter.rssi->dBm) : "-",
            std::string(meter.mode ? nameOf(*meter.mode) : "-"),
            meter.name};
}

void addRadios(std::vector<TableRow>& rows, const MeterView& meter)
{
    for (const HeardBy& link : meter.heardBy)
        rows.push_back({&link == meter.heardBy.data() ? "Heard by" : "",
                        fmt::format("{}: {}{}", link.radio, link.rssi ? fmt::format("{} dBm, ", link.rssi->dBm) : "",
                                    whenOf(link.sinceHeard))});
}

} // namespace

void printMainValues(const MeterView& meter)
{
    std::vector<TableRow> rows;
    for (const ValueView& value : meter.values)
        rows.push_back(
            {labelOf(value), value.textWithUnit(), value.receivedAt ? "received " + isoText(*value.receivedAt) : ""});
    if (rows.empty())
        return;
    printLine("");
    printLine("Main values");
    printTable(rows, "  ");
}

Result<std::vector<MeterView>> fetchMeters(const std::string& state, bool withKeys, std::optional<Date> at,
                                           std::uint16_t within)
{
    const auto client = ControlClient::open(state, ControlClient::Need::Existing);
    if (!client)
        return failure(client);
    ProgressLine progress("Fetching the meters");
    return (*client)->allMeters({.withKeys = withKeys, .at = at, .within = within}, [&](std::size_t count) {
        progress.show(fmt::format("Fetching the meters: {}", count));
    });
}

std::string describeStatus(const MeterView& meter)
{
    std::string status(meter.status());
    if (meter.isAgeUnknown)
        status += ", age unknown";
    else if ((meter.age && !meter.isAnswering) || meter.valueState == meterdb::ValueState::TooOld)
        status += ", too old";
    std::vector<std::string> alarms;
    std::ranges::transform(meter.alarms, std::back_inserter(alarms),
                           [](wmbus::Alarm alarm) { return std::string(nameOf(alarm)); });
    if (alarms.empty())
        return status;
    return "ALARM " + joined(alarms, ", ") + (status == nameOf(wmbus::Verdict::Readable) ? "" : "; " + status);
}

void printMeterList(const std::vector<MeterView>& meters)
{
    std::vector<TableRow> rows{
        {"ID", "MAKER", "MEDIUM", "PRIMARY", "VALUE", "STATUS", "KEY", "AGE", "RSSI", "MODE", "NAME"}};
    std::ranges::transform(meters, std::back_inserter(rows), rowOfList);
    if (!meters.empty())
        printTable(rows);
    printLine(counted(meters.size(), "meter"));
    if (std::ranges::any_of(meters, [](const MeterView& meter) { return !meter.idOnWire().isDecimal(); }))
        printLine("! A master's search never tries an id with hex digits. Give it a decimal one: meters set ID "
                  "--wire-id 8DIGITS");
}

void printCoverage(const std::vector<MeterView>& meters)
{
    MeterSearch search;
    for (const MeterView& meter : meters)
        search.take(meter);
    const std::vector<MeterSearch::RadioCount> radios = search.finish().radios;
    if (radios.empty())
        return printLine("No radio has heard a listed meter within the last day, or since the appliance started.");
    std::vector<TableRow> rows{{"RADIO", "HEARS", "HEARS BEST", "HEARS ALONE"}};
    for (const auto& [radio, hears, best, alone] : radios)
        rows.push_back({radio, std::to_string(hears), std::to_string(best), std::to_string(alone)});
    printTable(rows);
    for (const MeterSearch::RadioCount& count : radios) {
        if (count.hearsAlone == 0 || radios.size() == 1)
            continue;
        std::vector<MeterView> only;
        std::ranges::copy_if(meters, std::back_inserter(only), [&](const MeterView& meter) {
            return meter.heardBy.size() == 1 && meter.heardBy[0].radio == count.radio;
        });
        printLine("");
        printLine(fmt::format("Only {} hears:", count.radio));
        printMeterList(only);
    }
}

void printMeter(const MeterDetails& details)
{
    const MeterView& meter = details.summary;
    std::vector<TableRow> rows{
        {"Meter", meterdb::textOf(meter.meter) +
                      (meter.address() != nullptr ? " (" + wmbus::mediumNameOf(*meter.address()) + ")" : "")}};
    const auto add = [&](std::string_view title, std::string_view text) {
        if (!text.empty() && text != "-")
            rows.push_back({std::string(title), std::string(text)});
    };
    const std::optional<Address> sender = meter.via ? meter.via : meter.adapter;
    add("Name", meter.name);
    add("Primary address", meter.primary ? std::to_string(meter.primary->value) : "none");
    add("Modbus slot",
        meter.slot.isGiven() ? std::to_string(meter.slot.number) : "none, until the store can be written");
    add("Id on the wire", meter.idOnWire().isDecimal()
                              ? (meter.wireId ? meter.wireId->text() : "")
                              : "has hex digits, which a master's search never tries; see --wire-id");
    add("Status", details.explanation.value_or(std::string(meter.status())));
    add("Values", meter.isAnswering && meter.valueState == meterdb::ValueState::TooOld ? OldByItsOwnWord : "");
    add("Alarms", meter.describeAlarms());
    add("Status byte", wmbus::describeStatusByte(meter.statusByte.value_or(0)));
    add("Dropped since", meter.droppedAs ? warningFor(*meter.droppedAs) : "");
    add("Maker's format", meter.makerFormat.value_or(""));
    add("Answers masters", describeAnswering(meter));
    add("Last heard", meter.verdict ? whenOf(meter.sinceHeard) : "never");
    add("For the time being",
        meter.standsInFor ? "its key has opened nothing; a device of this id that it opens takes its place" : "");
    add("Signal", meter.rssi ? fmt::format("{} dBm", meter.rssi->dBm) : "");
    addRadios(rows, meter);
    add("Mode", meter.mode ? nameOf(*meter.mode) : "");
    add("Sent by", sender ? sender->text() : "");
    add("Encryption", describeEncryption(meter));
    add("Key", describeKey(meter) + (meter.key ? ", " + meterdb::spellMeterKey(*meter.key) : ""));
    add("Compact format", meter.signature ? fmt::format("{:04X}", meter.signature->value) : "");
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if (!field.title.empty())
            add(field.title, field.textIn(meter).value_or(""));
    printTable(rows);
    printMainValues(meter);
    printReadings(details);
}

void printReadings(const MeterDetails& details)
{
    for (const ReadingView& reading : details.readings) {
        printLine("");
        printLine(fmt::format("Telegram heard {}{}, {}: {}", whenOf(reading.age),
                              reading.isServed ? "" : " (not served)", nameOf(reading.verdict),
                              toHex(reading.telegram)));
        printRecords(measureRecords(reading.records), "  ");
        printLines(reading.remarks, "  ");
    }
}

} // namespace bridge::app

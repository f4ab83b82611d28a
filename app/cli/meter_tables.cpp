#include "app/cli/meter_tables.h"

#include "app/cli/console.h"
#include "wmbus/status_byte.h"

namespace bridge::app {
namespace {

std::string orDash(const QJsonValue& value, std::string_view unit = "")
{
    const std::string text = textOf(value);
    return text.empty() ? "-" : text + std::string(unit);
}

std::string whenOf(const QJsonValue& seconds)
{
    return seconds.isNull() ? "before the start" : ageOr(seconds, "") + " ago";
}

std::string describeKey(const QJsonValue& meter)
{
    std::string state = textOf(meter["key_state"]);
    if (meter["has_key"].toBool())
        return state;
    if (state == "opens")
        return "global";
    return state == "missing" ? state : "-";
}

std::string describeEncryption(const QJsonValue& meter)
{
    const QJsonValue method = meter["encryption"];
    if (!method.isDouble())
        return "-";
    const bool needsKey = meter["key_state"] != "not-needed" && meter["key_state"] != "untested";
    if (method.toInt() == 0)
        return needsKey ? "the maker's own" : "none";
    return method.toInt() == 1 ? "extended link layer" : "mode " + textOf(method);
}

} // namespace

std::string describeStatus(const QJsonValue& meter)
{
    std::string status = textOf(meter["status"]);
    if (meter["age_unknown"].toBool())
        status += ", age unknown";
    else if (!meter["age_s"].isNull() && !meter["answering"].toBool())
        status += ", too old";
    for (const auto complaint : meter["reports"].toArray())
        status += ", " + textOf(complaint);
    return status;
}

void printMeterList(const QJsonArray& meters, bool showKeys)
{
    std::vector<TableRow> rows{{"ID", "MAKER", "MEDIUM", "PRIMARY", "STATUS", "KEY", "AGE", "RSSI", "MODE", "NAME"}};
    bool anyHexId = false;
    for (const auto entry : meters) {
        const QJsonValue meter = entry;
        const bool hexId = meter["hex_id"].toBool();
        anyHexId = anyHexId || hexId;
        rows.push_back({textOf(meter["id"]) + (hexId ? "!" : "") +
                            (meter["wire_id"].isNull() ? "" : " as " + textOf(meter["wire_id"])),
                        orDash(meter["manufacturer"]), orDash(meter["medium_name"]), orDash(meter["primary"]),
                        describeStatus(meter) + (meter["locked"].toBool() ? ", locked" : ""),
                        showKeys ? orDash(meter["key"]) : describeKey(meter), ageOr(meter["age_s"], "-"),
                        orDash(meter["rssi"]), orDash(meter["mode"]), textOf(meter["name"])});
    }
    if (!meters.isEmpty())
        printTable(rows);
    printLine(counted(meters.size(), "meter"));
    if (anyHexId)
        printLine("! A master's search never tries an id with hex digits. Give it a decimal one: meters set ID "
                  "--wire-id 8DIGITS");
}

void printMeter(const QJsonObject& meter)
{
    std::vector<TableRow> rows{
        {"Meter",
         textOf(meter["address"]) + (meter["medium"].isNull() ? "" : " (" + textOf(meter["medium_name"]) + ")")}};
    const auto add = [&](const char* title, const std::string& text) {
        if (!text.empty() && text != "-")
            rows.push_back({title, text});
    };
    add("Name", textOf(meter["name"]));
    add("Primary address", meter["primary"].isNull() ? "none" : textOf(meter["primary"]));
    add("Id on the wire", meter["hex_id"].toBool()
                              ? "has hex digits, which a master's search never tries; see --wire-id"
                              : textOf(meter["wire_id"]));
    add("Status", textOf(meter[meter.contains("explanation") ? "explanation" : "status"]));
    add("The meter reports", wmbus::describeStatusByte(static_cast<Byte>(meter["status_byte"].toInt())));
    add("Maker's format", textOf(meter["maker_format"]));
    add("Answers masters", meter["answering"].toBool()     ? "yes"
                           : meter["age_unknown"].toBool() ? "no: the clock cannot tell its telegram's age"
                           : meter["age_s"].isNull()       ? "no: it has no telegram"
                                                           : "no: its telegram is past the age limit");
    add("Last heard",
        meter["age_unknown"].toBool() || !meter["last_heard_s"].isNull() ? whenOf(meter["last_heard_s"]) : "never");
    add("For the time being", meter["stands_in_for"].isNull()
                                  ? ""
                                  : "its key has opened nothing; a device of this id that it opens takes its place");
    add("Signal", orDash(meter["rssi"], " dBm"));
    add("Mode", textOf(meter["mode"]));
    add("Sent by", textOf(meter[meter["via"].isNull() ? "adapter" : "via"]));
    add("Encryption", describeEncryption(meter));
    add("Key", describeKey(meter) + (meter["key"].isString() ? ", " + textOf(meter["key"]) : ""));
    add("Compact format", textOf(meter["format_signature"]));
    add("Locked", textOf(meter["locked"]));
    add("Always container", textOf(meter["container"]));
    add("Keeps layouts", textOf(meter["layouts"]));
    printTable(rows);
    printReadings(meter);
}

void printReadings(const QJsonValue& meter)
{
    for (const auto reading : meter["readings"].toArray()) {
        printLine("");
        printLine(fmt::format("Telegram heard {}{}, {}: {}", whenOf(reading[u"age_s"]),
                              reading[u"served"].toBool() ? "" : " (not served)", textOf(reading[u"status"]),
                              textOf(reading[u"telegram"])));
        printRecords(reading[u"records"].toArray(), "  ");
        printRemarks(reading[u"remarks"], "  ");
    }
}

} // namespace bridge::app

// Our own lists: their columns, and reading the JSON one as the table that the CSV one is.
#include "app/lists/export.h"

#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "app/lists/table.h"
#include "app/system/qt_text.h"
#include "config/config_file.h"
#include "wmbus/records/main_quantities.h"

#include <QJsonDocument>
#include <QJsonObject>

namespace bridge::app {
namespace {

/// Release 1.0.0 ended its rows here.
std::vector<std::string> firstHeadings(bool withKeys)
{
    std::vector<std::string> headings{"id",     "manufacturer", "version_hex", "medium_hex", "primary", "name",
                                      "locked", "container",    "layouts",     "wire_id",    "adapter"};
    if (withKeys)
        headings.emplace_back("key");
    return headings;
}

/// Of the object that `text` starts with; all of it, if that never ends.
std::size_t objectSize(std::string_view text)
{
    int depth = 0;
    bool inText = false;
    for (std::size_t index = 0; index < text.size(); ++index) {
        if (inText && text[index] == '\\')
            ++index;
        else if (text[index] == '"')
            inText = !inText;
        else if (!inText && (text[index] == '{' || text[index] == '}'))
            depth += text[index] == '{' ? 1 : -1;
        if (depth == 0)
            return index + 1;
    }
    return text.size();
}

Result<QJsonObject> parseEntry(std::string_view text)
{
    QJsonParseError error{};
    const QJsonDocument document = QJsonDocument::fromJson(QByteArray(text.data(), std::ssize(text)), &error);
    if (!document.isObject())
        return failure("the JSON is damaged: {}",
                       text.starts_with('{') ? error.errorString().toStdString() : "a meter must follow");
    const QJsonObject entry = document.object();
    if (cellOf(entry["address"]).empty() && cellOf(entry["id"]).empty())
        return failure("it has no \"id\"");
    // Another program's name for it would otherwise give meters without their keys.
    for (auto field = entry.begin(); field != entry.end(); ++field)
        if (!entry.contains("key") && field.key() != "name" && isLongKey(cellOf(field.value())))
            return failure("{} looks like a key; only a field named \"key\" is read",
                           excerpt(field.key().toStdString()));
    return entry;
}

} // namespace

std::vector<std::string> setupHeadings(bool withKeys)
{
    std::vector<std::string> headings = firstHeadings(withKeys);
    headings.emplace_back("modbus_slot");
    return headings;
}

std::vector<std::string> readingHeadings()
{
    const std::map<std::string_view, std::string_view> units{
        {"", ""}, {"m³", "_m3"}, {"kWh", "_kwh"}, {"m³/h", "_m3h"}, {"W", "_w"}, {"°C", "_c"}, {"%", "_percent"}};
    std::vector<std::string> headings{"medium", "value_state", "received_at", "rssi_dbm"};
    for (std::size_t index = 0; index < wmbus::MainQuantityCount; ++index) {
        const auto quantity = static_cast<wmbus::MainQuantity>(index);
        headings.push_back(fmt::format("{}{}", nameOf(quantity), units.at(unitOf(quantity))));
    }
    return headings;
}

bool isReadingHeading(std::string_view heading)
{
    static const std::vector<std::string> Headings = readingHeadings();
    return std::ranges::count(Headings, lowered(heading)) > 0;
}

std::string cellOf(const QJsonValue& value)
{
    if (value.isBool())
        return value.toBool() ? "yes" : "no";
    return value.isDouble() ? std::to_string(value.toInteger()) : value.toString().toStdString();
}

std::vector<std::string> setupCells(const QJsonObject& meter, bool withKeys)
{
    // The address spells even a manufacturer code that has no letters.
    const std::string address = meter["address"].isString() ? cellOf(meter["address"])
                                                            : cellOf(meter["id"]) + "." + cellOf(meter["manufacturer"]);
    std::vector<std::string> cells;
    for (const std::string_view part : split(address, '.'))
        cells.emplace_back(part);
    const bool isInstalled = cells.size() == 4;
    cells.resize(4);
    cells.push_back(isInstalled && meter["primary"].isNull() ? "none" : cellOf(meter["primary"]));
    cells.push_back(guardFormulas(cellOf(meter["name"])));
    for (const char* field : {"locked", "container", "layouts", "wire_id", "adapter"})
        cells.push_back(cellOf(meter[field]));
    // A spreadsheet would round a key that reads as a number.
    if (const std::string key = cellOf(meter["key"]); withKeys)
        cells.push_back(!key.empty() && key.find_first_not_of("0123456789E") == std::string::npos ? "0x" + key : key);
    cells.push_back(cellOf(meter["slot"]));
    return cells;
}

std::string csvLine(std::vector<std::string> cells)
{
    for (std::string& cell : cells)
        if (cell.find_first_of(",;\" ") != std::string::npos)
            cell = "\"" + toQt(cell).replace(u'"', "\"\"").toStdString() + "\"";
    return joined(cells, ",") + "\r\n";
}

bool isOwnExport(std::string_view start)
{
    constexpr std::size_t LongerThanAnEntry = 2048;
    start = start.substr(start.starts_with(ByteOrderMark) ? ByteOrderMark.size() : 0, LongerThanAnEntry);
    return start.starts_with(joined(firstHeadings(false), ",")) || start == "[\n]\n" ||
           (start.starts_with('[') && contains(start, "\"wire_id\"") && contains(start, "\"layouts\""));
}

bool isUneditedExport(std::string_view start)
{
    const std::string_view firstLine = start.substr(0, start.find_first_of("\r\n"));
    const auto endsAsOurs = [&](bool withKeys) {
        const std::string setup = joined(setupHeadings(withKeys), ",");
        return firstLine.ends_with(joined(firstHeadings(withKeys), ",")) ||
               firstLine.ends_with(setup + "," + joined(readingHeadings(), ","));
    };
    return isOwnExport(start) && (firstLine.ends_with('[') || endsAsOurs(false) || endsAsOurs(true));
}

bool isExportWithKeys(std::string_view start)
{
    return contains(start, joined(firstHeadings(true), ",")) || contains(start, "\"key\":");
}

std::size_t mostRowsOf(std::string_view start)
{
    return isOwnExport(start) ? config::RunOptions::LargestCapacity + 1 : TableReader::MostRows;
}

/// Entry by entry, because the whole would take many times its size in memory.
Result<SuppliedList> readJsonList(const std::string& name, std::string_view text, const ListOptions& options)
{
    std::string_view rest = trimmed(text);
    if (!rest.starts_with('[') || !rest.ends_with(']'))
        return failure("{}: the JSON must be an array of meters, as 'meters export' writes it", name);
    std::size_t rowsLeft = mostRowsOf(text);
    TableReader table(name, "entry", options, rowsLeft);
    std::ignore = table.add({0, setupHeadings(true)});
    rest = trimmed(rest.substr(1, rest.size() - 2));
    for (std::size_t number = 1; !rest.empty(); ++number) {
        const std::size_t size = objectSize(rest);
        const auto entry = parseEntry(rest.substr(0, size));
        if (!entry)
            return failure("{}, entry {}: {}", name, number, entry.error());
        if (const auto added = table.add({number, setupCells(*entry, true)}); !added)
            return failure(added);
        rest = trimmed(rest.substr(size));
        rest = trimmed(rest.substr(rest.starts_with(',') ? 1 : 0));
    }
    return table.finish();
}

} // namespace bridge::app

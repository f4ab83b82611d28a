// Our own lists: writing them, and reading the JSON one as the table that the CSV one is.
#include "app/lists/export.h"

#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "base/text.h"

#include <QJsonDocument>

namespace bridge::app {
namespace {

std::vector<std::string> exportHeadings(bool withKeys)
{
    std::vector<std::string> headings{"id",     "manufacturer", "version_hex", "medium_hex", "primary", "name",
                                      "locked", "container",    "layouts",     "wire_id",    "adapter"};
    if (withKeys)
        headings.emplace_back("key");
    return headings;
}

std::vector<std::string> exportCells(const QJsonValue& meter, bool withKeys)
{
    // The address spells even a manufacturer code that has no letters.
    const std::string address = meter["address"].isString() ? textOf(meter["address"])
                                                            : textOf(meter["id"]) + "." + textOf(meter["manufacturer"]);
    std::vector<std::string> cells;
    for (const std::string_view part : split(address, '.'))
        cells.emplace_back(part);
    const bool isInstalled = cells.size() == 4;
    cells.resize(4);
    cells.push_back(isInstalled && meter["primary"].isNull() ? "none" : textOf(meter["primary"]));
    cells.push_back(guardFormulas(textOf(meter["name"])));
    for (const char* field : {"locked", "container", "layouts", "wire_id", "adapter"})
        cells.push_back(textOf(meter[field]));
    // A spreadsheet would round a key that reads as a number.
    if (const std::string key = textOf(meter["key"]); withKeys)
        cells.push_back(!key.empty() && key.find_first_not_of("0123456789E") == std::string::npos ? "0x" + key : key);
    return cells;
}

std::string csvLine(std::vector<std::string> cells)
{
    for (std::string& cell : cells)
        if (cell.find_first_of(",;\" ") != std::string::npos)
            cell = "\"" + toQt(cell).replace(u'"', "\"\"").toStdString() + "\"";
    return joined(cells, ",") + "\r\n";
}

} // namespace

std::string exportCsv(const QJsonArray& meters, bool withKeys)
{
    std::string text = csvLine(exportHeadings(withKeys));
    for (const auto meter : meters)
        text += csvLine(exportCells(meter, withKeys));
    // Without the mark, Excel reads other letters than ASCII wrongly.
    return std::ranges::any_of(text, [](char byte) { return (byte & 0x80) != 0; }) ? "\xEF\xBB\xBF" + text : text;
}

std::string exportJson(const QJsonArray& meters, bool withKeys)
{
    QJsonArray rows;
    for (const auto meter : meters) {
        QJsonObject row;
        for (const char* field : {"address", "id", "manufacturer", "primary", "name", "locked", "container", "layouts",
                                  "wire_id", "adapter"})
            row.insert(field, meter.toObject().value(field));
        if (withKeys)
            row.insert("key", meter[u"key"]);
        rows.append(row);
    }
    return QJsonDocument(rows).toJson().toStdString();
}

Result<Table> tableFromJson(const std::string& name, std::string_view text)
{
    QJsonParseError error{};
    const QJsonDocument document =
        QJsonDocument::fromJson(QByteArray(text.data(), static_cast<qsizetype>(text.size())), &error);
    if (document.isNull())
        return failure("{}, line {}: the JSON is damaged: {}", name,
                       1 + std::ranges::count(text.substr(0, error.offset), '\n'), error.errorString().toStdString());
    if (!document.isArray())
        return failure("{}: the JSON must be an array of meters, as 'meters export' writes it", name);
    Table table{name, "entry", {{0, exportHeadings(true)}}};
    std::size_t number = 0;
    for (const auto entry : document.array()) {
        const QJsonValue meter = entry;
        ++number;
        if (textOf(meter["address"]).empty() && textOf(meter["id"]).empty())
            return failure("{}, entry {}: it has no \"id\"", name, number);
        if (const auto added = table.add({number, exportCells(meter, true)}); !added)
            return failure(added);
    }
    return table;
}

} // namespace bridge::app

// Our own lists: their columns, and reading the JSON one as the table that the CSV one is.
#include "app/lists/export.h"

#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "app/lists/table.h"
#include "app/system/qt_text.h"
#include "app/system/time_zone.h"
#include "config/config_file.h"
#include "wmbus/values/main_quantities.h"

#include <QDateTime>
#include <QJsonDocument>
#include <QJsonObject>
#include <QVariant>

namespace bridge::app {
namespace {

/// Its id, manufacturer, version and medium, as far as they are known.
std::vector<std::string> addressCells(const QJsonObject& meter)
{
    // The address spells even a manufacturer code that has no letters.
    const std::string address = meter["address"].isString() ? cellOf(meter["address"])
                                                            : cellOf(meter["id"]) + "." + cellOf(meter["manufacturer"]);
    const auto parts = split(address, '.');
    return {parts.begin(), parts.end()};
}

std::string fieldCell(const meterdb::MeterField& field, const QJsonObject& meter)
{
    using enum meterdb::MeterField::Kind;
    const QJsonValue value = meter[toQt(field.name)];
    const std::string cell = cellOf(value);
    if (field.kind() == Number && value.isNull() && addressCells(meter).size() == 4)
        return "none";
    // A spreadsheet would round a key that reads as a number.
    if (field.kind() == Key && !cell.empty() && cell.find_first_not_of("0123456789E") == std::string::npos)
        return "0x" + cell;
    return field.kind() == Text ? guardFormulas(cell) : cell;
}

/// As an export of that minor version starts.
std::string headingLine(bool withKeys, int version)
{
    ExportColumns columns = exportColumns(withKeys);
    std::erase_if(columns, [&](const ExportColumn& column) { return column.since > version; });
    return joined(headingsOf(columns), ",");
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

ExportColumns exportColumns(bool withKeys)
{
    ExportColumns columns;
    for (std::size_t part = 0; const char* heading : {"id", "manufacturer", "version_hex", "medium_hex"})
        columns.push_back({heading, 0, true, [index = part++](const QJsonObject& meter) {
                               const auto cells = addressCells(meter);
                               return index < cells.size() ? cells[index] : "";
                           }});
    const auto firstOrder = split("primary name locked container layouts wire_id adapter key", ' ');
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if (withKeys || field.kind() != meterdb::MeterField::Kind::Key)
            columns.push_back(
                {std::string(field.name), field.since, true, std::bind_front(fieldCell, std::cref(field))});
    std::ranges::stable_sort(std::span(columns).subspan(4), {},
                             [&](const ExportColumn& column) { return std::ranges::find(firstOrder, column.heading); });

    const auto add = [&](const char* heading, const char* field, int since, bool isSetup = false) {
        columns.push_back(
            {heading, since, isSetup, [field](const QJsonObject& meter) { return cellOf(meter[field]); }});
    };
    add("modbus_slot", "slot", 1, true);
    add("stands_in_for", "stands_in_for", 2, true);
    add("version_in_doubt", "version_in_doubt", 2, true);
    add("medium", "medium_name", 1);
    add("value_state", "value_state", 1);
    add("received_at", "received_at", 1);
    add("rssi_dbm", "rssi", 1);
    for (const wmbus::QuantityRow& row : wmbus::quantityTable()) {
        const QString unit = toQt(row.unit).toLower().replace("³", "3").replace("%", "percent").remove("°").remove("/");
        const QString name = toQt(row.name);
        const bool namesItsUnit = unit.isEmpty() || name.startsWith("battery");
        columns.push_back({(namesItsUnit ? name : name + "_" + unit).toStdString(), row.since, false,
                           [name](const QJsonObject& meter) { return cellOf(meter["exact_values"][name]); },
                           ExportColumn::Kind::Amount});
    }
    for (const char* input : {"input1", "input2"})
        columns.push_back({fmt::format("{}_unit", input), 2, false,
                           [input](const QJsonObject& meter) { return cellOf(meter["input_units"][input]); }});
    columns.push_back({"alarms", 2, false, [](const QJsonObject& meter) {
                           return meter["alarms"].toVariant().toStringList().join(u' ').toStdString();
                       }});
    for (ExportColumn& column : columns)
        if (std::set<std::string>{"primary", "modbus_slot", "rssi_dbm"}.contains(column.heading))
            column.kind = ExportColumn::Kind::Amount;
        else if (column.heading == "received_at")
            column.kind = ExportColumn::Kind::Time;
    std::ranges::stable_sort(columns, {}, &ExportColumn::since);
    return columns;
}

std::vector<std::string> headingsOf(const ExportColumns& columns)
{
    std::vector<std::string> headings;
    std::ranges::transform(columns, std::back_inserter(headings), &ExportColumn::heading);
    return headings;
}

std::vector<std::string> cellsOf(const QJsonObject& meter, const ExportColumns& columns)
{
    std::vector<std::string> cells;
    for (const ExportColumn& column : columns)
        cells.push_back(column.cellIn(meter));
    return cells;
}

std::vector<TypedCell> typedCellsOf(const QJsonObject& meter, const ExportColumns& columns)
{
    std::vector<TypedCell> cells;
    for (const ExportColumn& column : columns) {
        const std::string text = column.cellIn(meter);
        TypedCell& cell = cells.emplace_back(unguardFormulas(text));
        if (column.kind == ExportColumn::Kind::Time && !text.empty())
            cell = localTime(
                CalendarTime(std::chrono::seconds(QDateTime::fromString(toQt(text), Qt::ISODate).toSecsSinceEpoch())));
        if (column.kind != ExportColumn::Kind::Amount)
            continue;
        if (const auto number = wmbus::Decimal::parse(text))
            cell = *number;
        else if (const auto date = parseIsoDate(text))
            cell = *date;
    }
    return cells;
}

bool isReadingHeading(std::string_view heading)
{
    static const ExportColumns Columns = exportColumns(true);
    const auto found = std::ranges::find(Columns, lowered(heading), &ExportColumn::heading);
    return found != Columns.end() && !found->isSetup;
}

std::string cellOf(const QJsonValue& value)
{
    if (value.isBool())
        return value.toBool() ? "yes" : "no";
    return value.isDouble() ? std::to_string(value.toInteger()) : value.toString().toStdString();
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
    return start.starts_with(headingLine(false, 0)) || start == "[\n]\n" ||
           (start.starts_with('[') && contains(start, "\"wire_id\"") && contains(start, "\"layouts\""));
}

bool isUneditedExport(std::string_view start)
{
    const std::string_view firstLine = start.substr(0, start.find_first_of("\r\n"));
    bool endsAsOurs = firstLine.ends_with('[');
    for (int version = exportColumns(false).back().since; version >= 0; --version)
        endsAsOurs = endsAsOurs || firstLine.ends_with(headingLine(false, version)) ||
                     firstLine.ends_with(headingLine(true, version));
    return isOwnExport(start) && endsAsOurs;
}

bool isExportWithKeys(std::string_view start)
{
    return contains(start, headingLine(true, 0)) || contains(start, "\"key\":");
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
    ExportColumns columns = exportColumns(true);
    std::erase_if(columns, [](const ExportColumn& column) { return !column.isSetup; });
    std::ignore = table.add({0, headingsOf(columns)});
    rest = trimmed(rest.substr(1, rest.size() - 2));
    for (std::size_t number = 1; !rest.empty(); ++number) {
        const std::size_t size = objectSize(rest);
        const auto entry = parseEntry(rest.substr(0, size));
        if (!entry)
            return failure("{}, entry {}: {}", name, number, entry.error());
        if (const auto added = table.add({number, cellsOf(*entry, columns)}); !added)
            return failure(added);
        rest = trimmed(rest.substr(size));
        rest = trimmed(rest.substr(rest.starts_with(',') ? 1 : 0));
    }
    return table.finish();
}

} // namespace bridge::app

#include "app/json/meter_export.h"

#include "app/json/messages.h"
#include "app/lists/export.h"

#include <QJsonDocument>

namespace bridge::app::json {
namespace {

/// In the order of `readingHeadings`.
void appendReadingCells(std::vector<std::string>& cells, const QJsonObject& meter)
{
    for (const char* field : {"medium_name", "value_state", "received_at", "rssi"})
        cells.push_back(cellOf(meter[field]));
    const QJsonObject values = meter["exact_values"].toObject();
    for (std::size_t index = 0; index < wmbus::MainQuantityCount; ++index)
        cells.push_back(cellOf(values[toQt(nameOf(static_cast<wmbus::MainQuantity>(index)))]));
}

QJsonObject exportedFieldsOf(const QJsonObject& meter)
{
    QJsonObject entry;
    for (const char* field :
         {"address", "id", "manufacturer", "primary", "name", "locked", "container", "layouts", "wire_id", "adapter",
          "key", "slot", "medium_name", "value_state", "values", "received_at", "other_times", "rssi"})
        entry.insert(field, meter[field]);
    return entry;
}

} // namespace

std::string MeterExport::start() const
{
    std::vector<std::string> headings = setupHeadings(m_withKeys);
    std::ranges::move(readingHeadings(), std::back_inserter(headings));
    return m_format == ListFormat::Csv ? csvLine(headings) : "[";
}

std::string MeterExport::add(const MeterView& meter)
{
    const QJsonObject fields = Fields::spell(meter).toObject();
    if (m_format == ListFormat::Json)
        return (std::exchange(m_isFirst, false) ? "\n" : ",\n") +
               QJsonDocument(exportedFieldsOf(fields)).toJson(QJsonDocument::Compact).toStdString();
    std::vector<std::string> cells = setupCells(fields, m_withKeys);
    appendReadingCells(cells, fields);
    return csvLine(std::move(cells));
}

} // namespace bridge::app::json

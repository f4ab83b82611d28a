#include "app/json/meter_export.h"

#include "app/json/messages.h"
#include "app/lists/list.h"

#include <QJsonDocument>

namespace bridge::app::json {
namespace {

QJsonObject exportedFieldsOf(const QJsonObject& meter)
{
    QJsonObject entry;
    for (const char* field :
         {"address", "id", "manufacturer", "slot", "stands_in_for", "version_in_doubt", "medium_name", "value_state",
          "values", "alarms", "input_units", "received_at", "other_times", "rssi"})
        entry.insert(field, meter[field]);
    for (const meterdb::MeterField& field : meterdb::meterFields())
        entry.insert(toQt(field.name), meter[toQt(field.name)]);
    return entry;
}

} // namespace

std::string MeterExport::start() const
{
    return m_format == ListFormat::Csv ? csvLine(headingsOf(m_columns)) : "[";
}

std::string MeterExport::add(const MeterView& meter)
{
    const QJsonObject fields = Fields::spell(meter).toObject();
    if (m_format == ListFormat::Json)
        return (std::exchange(m_isFirst, false) ? "\n" : ",\n") +
               QJsonDocument(exportedFieldsOf(fields)).toJson(QJsonDocument::Compact).toStdString();
    return csvLine(cellsOf(fields, m_columns));
}

Result<Bytes> exportWorkbook(const std::vector<MeterView>& meters, bool withKeys)
{
    return ScratchFile::make().and_then([&](const std::shared_ptr<ScratchFile>& file) {
        const ExportColumns columns = exportColumns(withKeys);
        WorkbookWriter book(*file, ExportWorkbookKind);
        book.addSheet("Meters", headingsOf(columns));
        for (const MeterView& meter : meters)
            book.addRow(0, typedCellsOf(Fields::spell(meter).toObject(), columns));
        return book.finish().and_then([&] { return readFile(file->path(), LargestExport); });
    });
}

} // namespace bridge::app::json

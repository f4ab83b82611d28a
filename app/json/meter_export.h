#pragma once

#include "app/lists/export.h"
#include "app/operations/meter_view.h"

namespace bridge::app::json {

enum class ListFormat { Csv, Json };

/// The handover list, which `meters import` reads back. It comes in pieces, so that a long one is never held whole.
class MeterExport {
public:
    MeterExport(ListFormat format, bool withKeys) : m_format(format), m_columns(exportColumns(withKeys)) {}

    /// Without a byte order mark.
    std::string start() const;
    std::string add(const MeterView& meter);
    std::string end() const { return m_format == ListFormat::Json ? "\n]\n" : ""; }

private:
    ListFormat m_format;
    ExportColumns m_columns;
    bool m_isFirst = true;
};

constexpr std::string_view ExportWorkbookKind = "Meter list";
/// The same list as an .xlsx.
Result<Bytes> exportWorkbook(const std::vector<MeterView>& meters, bool withKeys);

} // namespace bridge::app::json

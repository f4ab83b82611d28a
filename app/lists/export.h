#pragma once

#include "app/lists/workbook_writer.h"

#include <QJsonObject>
#include <functional>
#include <string>
#include <vector>

/// Our own lists start with what people decided, which `meters import` reads back. The readings follow.
namespace bridge::app {

struct ExportColumn {
    std::string heading;
    /// The minor version that brought it. Programs count columns, so those of a later one go last.
    int since = 0;
    bool isSetup = false;
    /// Of one entry of the JSON list.
    std::function<std::string(const QJsonObject&)> cellIn;
    /// What a workbook makes of its text, where that reads as such.
    enum class Kind { Text, Amount, Time } kind = Kind::Text;
};
using ExportColumns = std::vector<ExportColumn>;

ExportColumns exportColumns(bool withKeys);
std::vector<std::string> headingsOf(const ExportColumns& columns);
std::vector<std::string> cellsOf(const QJsonObject& meter, const ExportColumns& columns);
/// For a workbook.
std::vector<TypedCell> typedCellsOf(const QJsonObject& meter, const ExportColumns& columns);
/// A reading's column holds no id, name or key, whatever it looks like.
bool isReadingHeading(std::string_view heading);

/// A text, a number, or yes or no.
std::string cellOf(const QJsonValue& value);
std::string csvLine(std::vector<std::string> cells);
/// Without it, Excel reads other letters than ASCII wrongly.
constexpr std::string_view ByteOrderMark = "\xEF\xBB\xBF";

/// By the start of a file.
bool isOwnExport(std::string_view start);
/// Nothing was added to it, such as a column of keys.
bool isUneditedExport(std::string_view start);
bool isExportWithKeys(std::string_view start);
std::size_t mostRowsOf(std::string_view start);

} // namespace bridge::app

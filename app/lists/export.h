#pragma once

#include <QJsonObject>
#include <string>
#include <vector>

/// Our own lists start with what people decided, which `meters import` reads back. The readings follow.
namespace bridge::app {

std::vector<std::string> setupHeadings(bool withKeys);
/// Of one entry of the JSON list.
std::vector<std::string> setupCells(const QJsonObject& meter, bool withKeys);
std::vector<std::string> readingHeadings();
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

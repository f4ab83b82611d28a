#pragma once

#include "app/control/json.h"
#include "base/result.h"

/// Talking to the person at the terminal. All text is made printable on its way out.
namespace bridge::app {

void printLine(std::string_view text);
void printJson(const QJsonValue& value);

using TableRow = std::vector<std::string>;
/// Columns as wide as their widest cell.
void printTable(const std::vector<TableRow>& rows, std::string_view indent = "");
/// The records of `toJson`, a line each.
void printRecords(const QJsonArray& records, std::string_view indent);
void printRemarks(const QJsonValue& remarks, std::string_view indent);

/// Those of a reply, on standard error.
void printWarnings(const QJsonObject& reply);

/// "12 min" for seconds, and `otherwise` for null.
std::string ageOr(const QJsonValue& seconds, std::string_view otherwise);
std::string counted(qint64 count, std::string_view noun);

/// Passes with --yes, or when a person types yes.
Result<> confirm(std::string_view question, bool alreadyAgreed);
/// From a file; or, for "-", a line of standard input, asked for without echo on a terminal.
Result<std::string> readSecret(const std::string& path, std::string_view what);

} // namespace bridge::app

#pragma once

#include "app/json/reports.h"

/// Talking to the person at the terminal. All text is made printable on its way out.
namespace bridge::app {

void printLine(std::string_view text);
void printJsonValue(const QJsonValue& value);
/// As an element of an array: indented, and behind a comma unless it is the first.
void printJsonElement(const QJsonValue& value, bool isFirst);

template <typename Value>
void printJson(const Value& value)
{
    printJsonValue(json::Fields::spell(value));
}

/// One by one, so that a long list is never held as JSON.
template <typename Value>
void printJsonArray(const std::vector<Value>& values)
{
    std::fputs("[", stdout);
    for (const Value& value : values)
        printJsonElement(json::Fields::spell(value), &value == values.data());
    std::puts("\n]");
}

using TableRow = std::vector<std::string>;
/// Columns as wide as their widest cell.
void printTable(const std::vector<TableRow>& rows, std::string_view indent = "");
void printRecords(const std::vector<wmbus::Measurement>& records, std::string_view indent);
void printLines(const std::vector<std::string>& lines, std::string_view indent);

/// On standard error.
void printWarnings(const std::vector<std::string>& warnings);

/// "due volume"
std::string labelOf(const wmbus::MainValue& value);
std::string describeValues(const std::vector<wmbus::MainValue>& values);
std::string counted(std::uint64_t count, std::string_view noun);

/// Passes with --yes, or when a person types yes.
Result<> confirm(std::string_view question, bool alreadyAgreed);
/// From a file; or, for "-", a line of standard input, asked for without echo on a terminal.
Result<std::string> readSecret(const std::string& path, std::string_view what);

} // namespace bridge::app

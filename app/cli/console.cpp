#include "app/cli/console.h"

#include "app/system/log.h"
#include "app/system/text_file.h"
#include "base/files.h"
#include "base/text.h"
#include "base/time.h"

#include <QJsonDocument>
#include <iostream>
#include <termios.h>
#include <unistd.h>

namespace bridge::app {

void printLine(std::string_view text)
{
    std::puts(printable(text).c_str());
}

void printJsonValue(const QJsonValue& value)
{
    const QByteArray text =
        (value.isArray() ? QJsonDocument(value.toArray()) : QJsonDocument(value.toObject())).toJson();
    std::fwrite(text.data(), 1, static_cast<std::size_t>(text.size()), stdout);
}

void printJsonElement(const QJsonValue& value, bool isFirst)
{
    const QByteArray text =
        (isFirst ? "\n    " : ",\n    ") + QJsonDocument(value.toObject()).toJson().trimmed().replace('\n', "\n    ");
    std::fwrite(text.data(), 1, static_cast<std::size_t>(text.size()), stdout);
}

void printTable(const std::vector<TableRow>& rows, std::string_view indent)
{
    std::vector<std::size_t> widths;
    for (const TableRow& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column)
            widths[column] = std::max(widths[column], decodeUtf8(row[column]).size());
    }
    for (const TableRow& row : rows) {
        std::string line(indent);
        for (std::size_t column = 0; column < row.size(); ++column)
            line += row[column] + std::string(widths[column] + 2 - decodeUtf8(row[column]).size(), ' ');
        printLine(line.substr(0, line.find_last_not_of(' ') + 1));
    }
}

void printRecords(const std::vector<wmbus::Measurement>& records, std::string_view indent)
{
    std::vector<TableRow> rows;
    for (const wmbus::Measurement& record : records) {
        const auto* series = std::get_if<wmbus::Series>(&record.value);
        rows.push_back({record.label(), record.valueText() + (series != nullptr ? ":" : " " + record.unit)});
        for (const auto& [when, value, at] : series != nullptr ? series->points : std::vector<wmbus::Series::Point>())
            rows.push_back({"  " + when, value ? value->text() + " " + record.unit : "no data"});
    }
    printTable(rows, indent);
}

void printLines(const std::vector<std::string>& lines, std::string_view indent)
{
    for (const std::string& line : lines)
        printLine(std::string(indent) + line);
}

void printWarnings(const std::vector<std::string>& warnings)
{
    for (const std::string& warning : warnings)
        log("wmbus-bridge: warning: " + warning);
}

std::string labelOf(const wmbus::MainValue& value)
{
    std::string label(nameOf(value.quantity));
    std::ranges::replace(label, '_', ' ');
    return label;
}

std::string describeValues(const std::vector<wmbus::MainValue>& values)
{
    std::vector<std::string> shown;
    std::ranges::transform(values, std::back_inserter(shown),
                           [](const wmbus::MainValue& value) { return labelOf(value) + " " + value.textWithUnit(); });
    return joined(shown, ", ");
}

std::string counted(std::uint64_t count, std::string_view noun)
{
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Result<> confirm(std::string_view question, bool alreadyAgreed)
{
    if (alreadyAgreed)
        return {};
    if (::isatty(STDIN_FILENO) == 0)
        return failure("this would {}; add --yes to do it", question);
    std::cerr << "This will " << question << ". Type yes to go on: ";
    std::string answer;
    std::getline(std::cin, answer);
    answer = lowered(trimmed(answer));
    return answer == "yes" || answer == "y" ? Result<>() : failure("cancelled; nothing was changed");
}

Result<std::string> readSecret(const std::string& path, std::string_view what)
{
    constexpr std::size_t LongestSecretFile = 4096;
    const auto firstLine = [](const std::string& text) { return std::string(trimmed(split(trimmed(text), '\n')[0])); };
    if (path != "-")
        return readFile(path, LongestSecretFile).and_then(decodeTextFile).map(firstLine);
    termios before{};
    const bool isTerminal = ::tcgetattr(STDIN_FILENO, &before) == 0;
    if (isTerminal) {
        termios silent = before;
        silent.c_lflag = (silent.c_lflag & ~tcflag_t{ECHO}) | ECHONL;
        ::tcsetattr(STDIN_FILENO, TCSANOW, &silent);
        std::cerr << "Type the " << what << " (it is not shown): ";
    }
    std::string line;
    std::getline(std::cin, line);
    if (isTerminal)
        ::tcsetattr(STDIN_FILENO, TCSANOW, &before);
    return decodeTextFile(asBytes(line)).map(firstLine);
}

} // namespace bridge::app

#include "app/lists/cells.h"
#include "app/lists/formats.h"
#include "app/lists/xml.h"
#include "base/text.h"

#include <cmath>

namespace bridge::app {
namespace {

std::string_view memberText(const ArchiveMembers& members, const std::string& name)
{
    return members.contains(name) ? asText(members.at(name)) : "<none/>";
}

/// Text in runs of different styles comes in pieces; a pronunciation hint is no part of it.
void collectText(const XmlElement& element, QString& text)
{
    if (element.name == u"t" && element.parent != u"rPh")
        text += element.text;
}

/// A spreadsheet keeps 15 digits of a number. A longer one is written so that it counts as rounded.
std::string numberText(const std::string& stored)
{
    const auto number = parseDecimal(stored);
    if (!number || *number != std::floor(*number))
        return stored;
    return std::abs(*number) < 1e15 ? fmt::format("{:.0f}", *number) : fmt::format("{:.5E}", *number);
}

std::size_t columnOf(const QString& reference, std::size_t otherwise)
{
    std::size_t number = 0;
    for (const QChar letter : reference.left(3))
        if (letter >= u'A' && letter <= u'Z')
            number = 26 * number + (letter.unicode() - u'A' + 1U);
    return number > 0 ? number - 1 : otherwise;
}

Result<> readSheet(std::string_view xml, const std::vector<std::string>& strings, Table& table)
{
    Table::Row row;
    QString value;
    std::size_t next = 0;
    return walkXml(xml, [&](const XmlElement& element) -> Result<> {
        collectText(element, value);
        if (element.name == u"v") {
            value = element.text;
        } else if (element.name == u"c") {
            const QString type = element.attribute(u"t");
            const std::size_t column = columnOf(element.attribute(u"r"), next);
            const std::string stored = std::exchange(value, {}).toStdString();
            const auto index = static_cast<std::size_t>(parseInteger(stored).value_or(-1));
            next = column + 1;
            if (column >= Table::MostColumns || stored.empty())
                return {};
            if (type == u"s" && index >= strings.size())
                return failure("a cell names a text that the workbook lacks");
            row.cells.resize(std::max(row.cells.size(), next));
            row.cells[column] = type == u"s"                     ? strings[index]
                                : type.isEmpty() || type == u"n" ? numberText(stored)
                                                                 : tidyCell(stored);
        } else if (element.name == u"row") {
            const std::size_t number = std::max<std::size_t>(element.attribute(u"r").toUInt(), row.number + 1);
            next = 0;
            return table.add({number, std::exchange(row, {number}).cells});
        }
        return {};
    });
}

} // namespace

Result<std::vector<Table>> tablesFromXlsx(const std::string& name, const ArchiveMembers& members)
{
    constexpr qsizetype LongestCell = 1024;
    std::vector<std::string> strings;
    QString text;
    const auto readString = [&](const XmlElement& element) {
        collectText(element, text);
        if (element.name == u"si")
            strings.push_back(tidyCell(std::exchange(text, {}).left(LongestCell).toStdString()));
        return Result<>();
    };
    std::map<QString, std::string> files;
    const auto readRelation = [&](const XmlElement& element) {
        const std::string target = lowered(element.attribute(u"Target").toStdString());
        files[element.attribute(u"Id")] = target.starts_with('/') ? target.substr(1) : "xl/" + target;
        return Result<>();
    };
    std::vector<Table> sheets;
    std::set<std::string> read;
    const auto readListedSheet = [&](const XmlElement& element) -> Result<> {
        const std::string& file = files[element.attribute(u"id")];
        if (element.name != u"sheet" || !read.insert(file).second)
            return {};
        // The limit on a table's size holds for all sheets together.
        sheets.push_back({fmt::format("{}, sheet {}", name, excerpt(element.attribute(u"name").toStdString())),
                          "row",
                          {},
                          sheets.empty() ? 0 : sheets.back().bytes});
        return readSheet(memberText(members, file), strings, sheets.back());
    };

    const auto done =
        walkXml(memberText(members, "xl/sharedstrings.xml"), readString)
            .and_then([&] { return walkXml(memberText(members, "xl/_rels/workbook.xml.rels"), readRelation); })
            .and_then([&] { return walkXml(memberText(members, "xl/workbook.xml"), readListedSheet); });
    if (!done)
        return failure("{}: {}", name, done.error());
    if (std::ranges::all_of(sheets, [](const Table& sheet) { return sheet.rows.empty(); }))
        return failure("{}: it is empty", name);
    return sheets;
}

} // namespace bridge::app

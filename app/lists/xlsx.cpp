#include "app/lists/cells.h"
#include "app/lists/table.h"
#include "app/lists/xml.h"
#include "base/text.h"

#include <cmath>

namespace bridge::app {
namespace {

constexpr qsizetype LongestCell = 1024;

/// Text in runs of different styles comes in pieces; a pronunciation hint is no part of it.
void collectText(const XmlElement& element, QString& text)
{
    if (element.name == u"t" && element.parent != u"rPh" && text.size() < LongestCell)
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

/// Back to back, so that millions of short ones take no more memory than their XML would.
class SharedTexts {
public:
    void add(const std::string& text)
    {
        m_texts += text;
        m_ends.push_back(static_cast<std::uint32_t>(m_texts.size()));
    }

    Result<std::string> at(std::size_t index) const
    {
        if (index >= m_ends.size())
            return failure("a cell names a text that the workbook lacks");
        const std::size_t start = index == 0 ? 0 : m_ends[index - 1];
        return m_texts.substr(start, m_ends[index] - start);
    }

private:
    std::string m_texts;
    std::deque<std::uint32_t> m_ends;
};

/// A cell that is merged over several rows holds its value only in the first, but means it for all.
class MergedCells {
public:
    Result<> note(const XmlElement& element)
    {
        if (element.name != u"mergeCell")
            return {};
        const QStringList corners = element.attribute(u"ref").split(u':');
        const std::size_t column = columnOf(corners.first(), TableReader::MostColumns);
        if (column < TableReader::MostColumns && rowOf(corners.last()) > rowOf(corners.first()))
            m_starting.emplace(rowOf(corners.first()), std::pair(column, rowOf(corners.last())));
        return m_starting.size() > TableReader::MostRows ? failure("it has too many merged cells") : Result<>();
    }

    void fill(ListRow& row)
    {
        std::erase_if(m_running, [&](const auto& merged) { return merged.second.lastRow < row.number; });
        for (auto [range, end] = m_starting.equal_range(row.number); range != end; ++range)
            m_running[range->second.first] = {range->second.second, std::string(row.cell(range->second.first))};
        for (const auto& [column, merged] : m_running) {
            if (row.cells.empty() || !row.cell(column).empty())
                continue;
            row.cells.resize(std::max(row.cells.size(), column + 1));
            row.cells[column] = merged.value;
        }
    }

private:
    struct Running {
        std::size_t lastRow;
        std::string value;
    };

    static std::size_t rowOf(QString reference)
    {
        return reference.removeIf([](QChar character) { return !character.isDigit(); }).toUInt();
    }

    /// By first row: the column and the last row.
    std::multimap<std::size_t, std::pair<std::size_t, std::size_t>> m_starting;
    std::map<std::size_t, Running> m_running;
};

Result<> readSheet(const MemberReader& readMember, const std::string& member, const SharedTexts& texts,
                   TableReader& table)
{
    MergedCells merged;
    ListRow row;
    QString value;
    std::size_t next = 0;
    const auto readCell = [&](const XmlElement& cell) -> Result<> {
        const QString type = cell.attribute(u"t");
        const std::size_t column = columnOf(cell.attribute(u"r"), next);
        const std::string stored = std::exchange(value, {}).toStdString();
        next = column + 1;
        if (column >= TableReader::MostColumns || stored.empty())
            return {};
        row.cells.resize(std::max(row.cells.size(), next));
        if (type == u"s")
            return texts.at(static_cast<std::size_t>(parseInteger(stored).value_or(-1))).map([&](std::string text) {
                row.cells[column] = std::move(text);
            });
        row.cells[column] = type.isEmpty() || type == u"n" ? numberText(stored) : tidyCell(stored);
        return {};
    };
    const auto readElement = [&](const XmlElement& element) -> Result<> {
        collectText(element, value);
        if (element.name == u"v")
            value = element.text;
        if (element.name != u"row")
            return element.name == u"c" ? readCell(element) : Result<>();
        row.number = std::max<std::size_t>(element.attribute(u"r").toUInt(), row.number + 1);
        next = 0;
        merged.fill(row);
        return table.add(std::exchange(row, {row.number}));
    };
    // Merged cells are listed behind the rows.
    return walkXml(readMember, member, std::bind_front(&MergedCells::note, &merged)).and_then([&] {
        return walkXml(readMember, member, readElement);
    });
}

struct Sheet {
    std::string name;
    std::string member;
    bool isHidden = false;
};

Result<std::vector<Sheet>> listSheets(const MemberReader& readMember)
{
    constexpr std::size_t MostParts = 4096;
    std::map<QString, std::string> members;
    std::vector<Sheet> sheets;
    const auto readRelation = [&](const XmlElement& element) {
        const std::string target = lowered(element.attribute(u"Target").left(LongestCell).toStdString());
        members[element.attribute(u"Id").left(LongestCell)] =
            target.starts_with('/') ? target.substr(1) : "xl/" + target;
        return members.size() > MostParts ? failure("it has too many sheets") : Result<>();
    };
    const auto readSheetName = [&](const XmlElement& element) {
        const auto member =
            element.name == u"sheet" ? members.extract(element.attribute(u"id")) : decltype(members)::node_type();
        if (member && std::ranges::count(sheets, member.mapped(), &Sheet::member) == 0)
            sheets.push_back({excerpt(element.attribute(u"name").toStdString()), member.mapped(),
                              element.attribute(u"state").endsWith(u"hidden", Qt::CaseInsensitive)});
        return Result<>();
    };
    return walkXml(readMember, "xl/_rels/workbook.xml.rels", readRelation)
        .and_then([&] { return walkXml(readMember, "xl/workbook.xml", readSheetName); })
        .map([&] { return sheets; });
}

Result<> readSharedTexts(const MemberReader& readMember, SharedTexts& texts)
{
    QString text;
    return walkXml(readMember, "xl/sharedstrings.xml", [&](const XmlElement& element) {
        collectText(element, text);
        if (element.name == u"si")
            texts.add(tidyCell(std::exchange(text, {}).toStdString()));
        return Result<>();
    });
}

} // namespace

/// A workbook may hold a cover sheet, or one list on each sheet.
Result<SuppliedList> readWorkbook(const std::string& name, const MemberReader& readMember, const ListOptions& options)
{
    struct ReadSheet {
        std::string name;
        bool holdsKeys;
        Result<SuppliedList> list;
    };
    SharedTexts texts;
    const auto sheets = readSharedTexts(readMember, texts).and_then([&] { return listSheets(readMember); });
    if (!sheets)
        return failure("{}: {}", name, sheets.error());

    SuppliedList all;
    std::vector<ReadSheet> filled;
    std::size_t rowsLeft = TableReader::MostRows;
    for (const Sheet& sheet : *sheets) {
        const std::string title = fmt::format("{}, sheet {}", name, sheet.name);
        TableReader table(title, "row", options, rowsLeft);
        if (sheet.isHidden)
            all.notes.push_back(title + ": left out, as it is hidden");
        else if (const auto read = readSheet(readMember, sheet.member, texts, table); !read)
            return failure("{}: {}", name, read.error());
        if (!table.isEmpty())
            filled.push_back({title, table.holdsKeys(), table.finish()});
    }
    if (filled.empty())
        return failure("{}: it is empty{}", name, all.notes.empty() ? "" : ", but for hidden sheets");
    const bool anyHasKeys = std::ranges::any_of(filled, &ReadSheet::holdsKeys);
    for (ReadSheet& sheet : filled) {
        if (anyHasKeys && !sheet.holdsKeys)
            all.notes.push_back(sheet.name + ": left out, as it holds no keys");
        else if (!sheet.list)
            return failure(sheet.list);
        else
            all.append(std::move(*sheet.list));
    }
    return all;
}

} // namespace bridge::app

#include "app/lists/cells.h"
#include "app/lists/workbook.h"
#include "app/lists/xml.h"
#include "base/text.h"

namespace bridge::app {
namespace {

constexpr qsizetype LongestCell = 1024;

/// Text in runs of different styles comes in pieces; a pronunciation hint is no part of it.
void collectText(const XmlElement& element, QString& text)
{
    if (element.name == u"t" && element.parent() != u"rPh" && text.size() < LongestCell)
        text += element.text;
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

Result<> noteMergedCell(MergedCells& merged, const XmlElement& element)
{
    if (element.name != u"mergeCell")
        return {};
    const auto rowOf = [](QString reference) {
        return reference.removeIf([](QChar character) { return !character.isDigit(); }).toUInt();
    };
    const QStringList corners = element.attribute(u"ref").split(u':');
    return merged.add(columnOf(corners.first(), ListRow::MostColumns), rowOf(corners.first()), rowOf(corners.last()));
}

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
        if (stored.empty())
            return {};
        if (type == u"s")
            return texts.at(static_cast<std::size_t>(parseInteger(stored).value_or(-1))).map([&](std::string text) {
                row.set(column, std::move(text));
            });
        row.set(column, type.isEmpty() || type == u"n" ? numberText(stored) : tidyCell(stored));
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
    return walkXml(readMember, member, std::bind_front(noteMergedCell, std::ref(merged))).and_then([&] {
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
    std::map<QString, std::string> members;
    std::vector<Sheet> sheets;
    const auto readRelation = [&](const XmlElement& element) {
        const std::string target = lowered(element.attribute(u"Target").left(LongestCell).toStdString());
        members[element.attribute(u"Id").left(LongestCell)] =
            target.starts_with('/') ? target.substr(1) : "xl/" + target;
        return members.size() > MostSheets ? failure("it has too many sheets") : Result<>();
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

Result<SuppliedList> readWorkbook(const std::string& name, const MemberReader& readMember, const ListOptions& options)
{
    SharedTexts texts;
    const auto sheets = readSharedTexts(readMember, texts).and_then([&] { return listSheets(readMember); });
    if (!sheets)
        return failure("{}: {}", name, sheets.error());

    Workbook workbook(name, options);
    for (const Sheet& sheet : *sheets)
        if (TableReader* table = workbook.beginSheet(sheet.name, sheet.isHidden))
            if (const auto read = readSheet(readMember, sheet.member, texts, *table); !read)
                return failure("{}: {}", name, read.error());
    return workbook.finish();
}

} // namespace bridge::app

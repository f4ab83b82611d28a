#include "app/lists/cells.h"
#include "app/lists/workbook.h"
#include "app/lists/xml.h"

namespace bridge::app {
namespace {

class OdsReader {
public:
    explicit OdsReader(Workbook& workbook) : m_workbook(workbook) {}

    Result<> read(const XmlElement& element)
    {
        if (element.name == u"table-properties" && element.attribute(u"display") == u"false" &&
            !element.ancestors.empty())
            m_hiddenStyles.insert(element.ancestors.back().attribute(u"name"));
        else if (element.name == u"text" && element.parent() == u"body")
            return failure("this is a text document; copy its table into a spreadsheet, and save it as .ods or CSV");
        else if (element.name == u"p" && element.parent() == u"table-cell")
            m_text += tidyCell(element.text.toStdString()) + " ";
        else if (element.name == u"table-cell" || element.name == u"covered-table-cell")
            return readCell(element);
        else if (element.name == u"table-row")
            return readRepeatedRow(element);
        else if (element.name == u"table")
            m_sheet = {};
        return m_sheetCount + m_hiddenStyles.size() > MostSheets ? failure("it has too many sheets") : Result<>();
    }

private:
    struct OpenSheet {
        bool hasBegun = false;
        TableReader* table = nullptr;
        MergedCells merged;
        ListRow row{1};
        std::size_t column = 0;
    };

    static std::size_t count(const XmlElement& element, QStringView attribute)
    {
        return std::max(element.attribute(attribute).toUInt(), 1U);
    }

    /// A few bytes can repeat a cell a billion times, so each copy counts as unpacked.
    Result<> spend(std::size_t copies, std::size_t size)
    {
        if (copies > m_room / size)
            return failure("it is too large when its repeated cells are unpacked: the limit is {} MiB",
                           LargestUnpackedList >> 20);
        m_room -= copies * size;
        return {};
    }

    Result<> readCell(const XmlElement& cell)
    {
        // What is shown of a number may be rounded. If it is not, its zeros count: flat 1.10 is not flat 1.1.
        const std::string shown = tidyCell(std::exchange(m_text, {}));
        const std::string value = cell.attribute(u"value").toStdString();
        const bool showsWhole = !shown.empty() && shown.find_first_not_of("0123456789.") == std::string::npos &&
                                parseDecimal(shown) == parseDecimal(value);
        const std::string text = cell.attribute(u"value-type") == u"float" && !showsWhole ? numberText(value) : shown;
        const std::size_t first = m_sheet.column;
        const std::size_t copies = count(cell, u"number-columns-repeated");
        m_sheet.column += copies;
        if (text.empty())
            return {};
        const std::size_t lastRow = m_sheet.row.number + count(cell, u"number-rows-spanned") - 1;
        Result<> done = spend(copies - 1, sizeof(std::string) + text.size());
        for (std::size_t column = first; done && column < m_sheet.column; ++column) {
            m_sheet.row.set(column, text);
            done = m_sheet.merged.add(column, m_sheet.row.number, lastRow);
        }
        return done;
    }

    Result<> readRepeatedRow(const XmlElement& element)
    {
        const auto sheet = std::ranges::find(element.ancestors, QString("table"), &XmlElement::name);
        if (sheet != element.ancestors.end() && !std::exchange(m_sheet.hasBegun, true)) {
            ++m_sheetCount;
            m_sheet.table = m_workbook.beginSheet(excerpt(sheet->attribute(u"name").toStdString()),
                                                  m_hiddenStyles.contains(sheet->attribute(u"style-name")));
        }
        const std::size_t copies = count(element, u"number-rows-repeated");
        ListRow row = std::exchange(m_sheet.row, {m_sheet.row.number + copies});
        m_sheet.column = 0;
        if (m_sheet.table == nullptr || (row.cells.empty() && row.excess == ListRow::Excess::Nothing))
            return {};
        m_sheet.merged.fill(row);
        Result<> done = spend(copies - 1, sizeof(std::string) * (row.cells.size() + 1) + joined(row.cells, "").size());
        for (; done && row.number < m_sheet.row.number; ++row.number)
            done = m_sheet.table->add(row);
        return done;
    }

    Workbook& m_workbook;
    std::set<QString> m_hiddenStyles;
    OpenSheet m_sheet;
    std::size_t m_sheetCount = 0;
    std::string m_text;
    std::size_t m_room = LargestUnpackedList;
};

} // namespace

Result<SuppliedList> readOds(const std::string& name, const MemberReader& readMember, const ListOptions& options)
{
    Workbook workbook(name, options);
    OdsReader reader(workbook);
    if (const auto read = walkXml(readMember, "content.xml", std::bind_front(&OdsReader::read, &reader)); !read)
        return failure("{}: {}{}", name, read.error(),
                       contains(read.error(), "damaged") ? "; if it has a password, save it without one" : "");
    return workbook.finish();
}

} // namespace bridge::app

#include "app/lists/name_sums.h"

namespace bridge::app {
namespace {

class XlsxWriter : public ReportWriter {
public:
    XlsxWriter(const ScratchFile& file, std::vector<ReportColumn> columns)
        : m_book(file, ReportWorkbookKind), m_columns(std::move(columns))
    {
        std::vector<std::string> headings;
        for (const ReportColumn& column : m_columns)
            headings.emplace_back(column.name);
        m_book.addSheet("Meters", headings);
        m_book.addSheet("Names", NameSums::headings());
    }

    void add(const ReportRow& row) override
    {
        std::vector<TypedCell> cells;
        cells.reserve(m_columns.size());
        for (const ReportColumn& column : m_columns)
            cells.push_back(column.cellIn(row));
        m_book.addRow(0, cells);
        m_sums.add(row);
    }
    void noteMissing(const ReportRow& row) override { m_sums.add(row); }
    Result<> finish() override
    {
        m_sums.finish();
        return m_book.finish();
    }

private:
    WorkbookWriter m_book;
    std::vector<ReportColumn> m_columns;
    NameSums m_sums{[this](const std::vector<TypedCell>& cells) { m_book.addRow(1, cells); }};
};

} // namespace

std::unique_ptr<ReportWriter> openWorkbookReport(const ScratchFile& file, const std::vector<ReportColumn>& columns)
{
    return std::make_unique<XlsxWriter>(file, columns);
}

} // namespace bridge::app

#include "app/lists/report_columns.h"

#include <algorithm>

namespace bridge::app {
namespace {

/// Its second sheet sums each name's meters, each medium by itself.
class XlsxWriter : public ReportWriter {
public:
    XlsxWriter(const ScratchFile& file, std::vector<ReportColumn> columns)
        : m_book(file, ReportWorkbookKind), m_columns(std::move(columns))
    {
        std::vector<std::string> headings;
        for (const ReportColumn& column : m_columns)
            headings.emplace_back(column.name);
        m_book.addSheet("Meters", headings);
        m_book.addSheet("Names", {"name", "medium", "quantity", "unit", "from", "to", "consumption", "meters", "note"});
    }

    void add(const ReportRow& row) override
    {
        std::vector<TypedCell> cells;
        cells.reserve(m_columns.size());
        for (const ReportColumn& column : m_columns)
            cells.push_back(column.cellIn(row));
        m_book.addRow(0, cells);
        turnTo(row);
        if (row.stay->name.empty())
            return;
        const auto sum = std::ranges::find_if(m_sums, [&](const Sum& one) {
            return one.first.kind.quantity == row.kind.quantity && one.first.kind.counts == row.kind.counts &&
                   (mediumIn(one.first) == mediumIn(row) ||
                    (row.stay->begin && row.stay->begin->predecessor == one.last));
        });
        if (sum == m_sums.end())
            return m_sums.push_back({row, row.stay->meter.id, row.use.whole()});
        sum->amount = sum->amount && row.use.whole() ? sum->amount->plus(*row.use.amount) : std::nullopt;
        sum->last = row.stay->meter.id;
        ++sum->meters;
    }
    void noteMissing(const ReportRow& row) override
    {
        turnTo(row);
        m_missing.push_back(row);
    }
    Result<> finish() override
    {
        writeSums();
        return m_book.finish();
    }

private:
    struct Sum {
        ReportRow first;
        /// Its successor belongs to the sum, even if that calls its medium by another name.
        MeterId last;
        std::optional<wmbus::Decimal> amount;
        std::uint64_t meters = 1;
    };

    void turnTo(const ReportRow& row)
    {
        if (m_place != std::pair(row.stay->name, row.period.from))
            writeSums();
        m_place = {row.stay->name, row.period.from};
    }

    void writeSums()
    {
        for (const Sum& sum : std::exchange(m_sums, {})) {
            const ReportRow& row = sum.first;
            const bool isWhole = sum.amount && std::ranges::none_of(m_missing, [&](const ReportRow& missing) {
                                     return fullAddressIn(missing) == nullptr || missing.stay->begin ||
                                            mediumIn(missing) == mediumIn(row);
                                 });
            m_book.addRow(1, {row.stay->name, mediumIn(row), std::string(nameOf(row.kind.quantity)),
                              orNothing(row.kind.unit()), Date(row.period.from), Date(row.period.to),
                              orNothing(isWhole ? sum.amount : std::nullopt), wmbus::Decimal{sum.meters},
                              orNothing(isWhole ? "" : "incomplete")});
        }
        for (const ReportRow& row : std::exchange(m_missing, {}))
            m_book.addRow(1, {row.stay->name,
                              mediumIn(row),
                              {},
                              {},
                              Date(row.period.from),
                              Date(row.period.to),
                              {},
                              wmbus::Decimal{1},
                              "no total of " + row.stay->meter.id.text()});
    }

    WorkbookWriter m_book;
    std::vector<ReportColumn> m_columns;
    std::pair<std::string, meterdb::Day> m_place;
    std::vector<Sum> m_sums;
    std::vector<ReportRow> m_missing;
};

} // namespace

std::unique_ptr<ReportWriter> openWorkbookReport(const ScratchFile& file, const std::vector<ReportColumn>& columns)
{
    return std::make_unique<XlsxWriter>(file, columns);
}

} // namespace bridge::app

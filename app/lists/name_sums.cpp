#include "app/lists/name_sums.h"

#include <algorithm>

namespace bridge::app {

std::vector<std::string> NameSums::headings()
{
    return {"name", "medium", "quantity", "unit", "from", "to", "consumption", "meters", "note"};
}

void NameSums::add(const ReportRow& row)
{
    if (m_place != std::pair(row.stay->name, row.period.from))
        finish();
    m_place = {row.stay->name, row.period.from};
    if (row.isMissing)
        return m_missing.push_back(row);
    if (row.stay->name.empty())
        return;
    const auto sum = std::ranges::find_if(m_sums, [&](const Sum& one) {
        return one.first.kind.quantity == row.kind.quantity && one.first.kind.counts == row.kind.counts &&
               (mediumIn(one.first) == mediumIn(row) || (row.stay->begin && row.stay->begin->predecessor == one.last));
    });
    if (sum == m_sums.end())
        return m_sums.push_back({row, row.stay->meter.id, row.use.whole()});
    sum->amount = sum->amount && row.use.whole() ? sum->amount->plus(*row.use.amount) : std::nullopt;
    sum->last = row.stay->meter.id;
    ++sum->meters;
}

void NameSums::finish()
{
    for (const Sum& sum : std::exchange(m_sums, {})) {
        const ReportRow& row = sum.first;
        const bool isWhole =
            sum.amount && std::ranges::none_of(m_missing, [&](const ReportRow& missing) {
                return fullAddressIn(missing) == nullptr || missing.stay->begin || mediumIn(missing) == mediumIn(row);
            });
        m_write({row.stay->name, mediumIn(row), std::string(nameOf(row.kind.quantity)), orNothing(row.kind.unit()),
                 Date(row.period.from), Date(row.period.to), orNothing(isWhole ? sum.amount : std::nullopt),
                 wmbus::Decimal{sum.meters}, orNothing(isWhole ? "" : "incomplete")});
    }
    for (const ReportRow& row : std::exchange(m_missing, {}))
        m_write({row.stay->name,
                 mediumIn(row),
                 {},
                 {},
                 Date(row.period.from),
                 Date(row.period.to),
                 {},
                 wmbus::Decimal{1},
                 "no total of " + row.stay->meter.id.text()});
}

} // namespace bridge::app

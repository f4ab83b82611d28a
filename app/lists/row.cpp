#include "app/lists/row.h"

#include "app/lists/cells.h"
#include "app/lists/headings.h"
#include "app/system/qt_text.h"

#include <QRegularExpression>

namespace bridge::app {

void ListRow::set(std::size_t column, std::string text)
{
    constexpr std::size_t ColumnsOfASpreadsheet = 16384;
    if (text.empty() || excess == Excess::MeterData)
        return;
    if (column < MostColumns) {
        cells.resize(std::max(cells.size(), column + 1));
        cells[column] = std::move(text);
        return;
    }
    const Role role = number <= MostTitleRows ? roleOf(text) : Role::Unknown;
    const bool matters =
        column >= ColumnsOfASpreadsheet || looksLikeKey(text) || (role != Role::Unknown && role != Role::Other);
    excess = matters ? Excess::MeterData : Excess::OtherData;
}

std::ptrdiff_t ListRow::filledCells() const
{
    return std::ranges::count_if(cells, [](const std::string& text) { return !text.empty(); });
}

bool ListRow::hasKey() const
{
    return std::ranges::any_of(cells, looksLikeKey);
}

bool ListRow::hasId() const
{
    return std::ranges::any_of(cells, isId);
}

bool ListRow::isSumOrPage() const
{
    static const QRegularExpression spelled(
        R"(\b(sum|summe|summa|(sub)?total[et]?|gesamt|anzahl|antal|count|razem|page|seite|sida|strona)\b|)"
        R"(^\s*(side +\d+.*|\d+ *(/|of|von|av) *\d+|- *\d+ *-)$)",
        QRegularExpression::CaseInsensitiveOption);
    return !hasKey() && std::ranges::none_of(cells, isLongId) && spelled.match(toQt(joined(cells, " "))).hasMatch();
}

} // namespace bridge::app

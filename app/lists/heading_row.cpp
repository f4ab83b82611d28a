#include "app/lists/heading_row.h"

#include "app/lists/cells.h"
#include "app/lists/headings.h"

namespace bridge::app {
namespace {

bool namesColumn(std::string_view cell)
{
    return !isOneOf(roleOf(cell), {Role::Unknown, Role::Other});
}

/// Such as "Name;Meier;Location;Berlin", where a value follows each label.
bool isLabelledTitle(const ListRow& row)
{
    for (std::size_t column = 0; column < row.cells.size(); ++column)
        if (namesColumn(row.cell(column)) && (row.cell(column + 1).empty() || namesColumn(row.cell(column + 1))))
            return false;
    return true;
}

bool beginsHeading(const ListRow& row)
{
    const auto qualifies = [](const std::string& cell) {
        return isOneOf(roleOf(cell), {Role::OtherKey, Role::Radio, Role::RadioId, Role::Primary});
    };
    return !row.hasId() && ((std::ranges::count_if(row.cells, namesColumn) > 1 && !isLabelledTitle(row)) ||
                            std::any_of(row.cells.begin() + 1, row.cells.end(), qualifies));
}

/// The title of a section has one cell, and a meter has digits.
bool continuesHeading(const ListRow& row, const ListRow& upper)
{
    return !row.hasKey() && std::ranges::none_of(row.cells, isLongNumber) && !row.hasId() &&
           (row.filledCells() > 1 || upper.cell(row.cells.size() - 1).empty());
}

/// `main` is the one of the two that stays, unless both together say something else.
std::string joinHalves(std::string_view upper, std::string_view lower, std::string_view main)
{
    const bool isHyphenated = upper.ends_with('-');
    const std::string both(trimmed(fmt::format("{}{}{}", upper, isHyphenated ? "" : " ", lower)));
    const Role role = roleOf(both);
    // Above a word that is clear, or that we do not know, a title's word changes nothing.
    const bool upperIsTitle = main == lower && !lower.empty() && !isHyphenated && role == roleOf(upper) &&
                              (roleOf(lower) == Role::Unknown ||
                               (role == Role::Other && roleOf(lower) != Role::AnyNumber && lowered(lower) != "id"));
    return role == Role::Unknown || role == roleOf(main) || upperIsTitle ? std::string(main) : both;
}

} // namespace

const ListRow* findHeading(std::span<const ListRow> rows)
{
    const auto firstWithKey = std::ranges::find_if(rows, &ListRow::hasKey);
    const ListRow* best = nullptr;
    std::ptrdiff_t bestScore = 0;
    for (const ListRow& row : rows.first(std::min<std::size_t>(firstWithKey - rows.begin(), ListRow::MostTitleRows))) {
        const auto score =
            std::ranges::count_if(row.cells, [](const std::string& cell) { return roleOf(cell) != Role::Unknown; });
        const bool canHead = !row.hasId() && (row.filledCells() > 1 || (firstWithKey == rows.end() && score > 0));
        if (canHead && score >= bestScore && (score > 0 || best == nullptr || best + 1 == &row)) {
            best = &row;
            bestScore = score;
        }
        if (best != nullptr && bestScore > 1 && row.hasId())
            break; // meters without keys have begun
    }
    return best;
}

std::vector<ListRow> joinSplitHeading(std::vector<ListRow>& rows)
{
    const ListRow* main = findHeading(rows);
    if (main == nullptr)
        return {};
    const auto isSplitAt = [&](std::size_t top) {
        return top + 1 < rows.size() && rows[top].number + 1 == rows[top + 1].number && beginsHeading(rows[top]) &&
               continuesHeading(rows[top + 1], rows[top]);
    };
    auto top = static_cast<std::size_t>(main - rows.data());
    if (top > 0 && isSplitAt(top - 1))
        --top;
    else if (!isSplitAt(top))
        return {};

    const ListRow& upper = rows[top];
    const ListRow& lower = rows[top + 1];
    ListRow whole{lower.number};
    std::string_view group;
    for (std::size_t column = 0; column < std::max(upper.cells.size(), lower.cells.size()); ++column) {
        // "LoRaWAN" is written once above all of its columns.
        if (!upper.cell(column).empty() || roleOf(group) != Role::OtherKey || roleOf(lower.cell(column)) != Role::Key)
            group = upper.cell(column);
        whole.set(column, joinHalves(group, lower.cell(column), main->cell(column)));
        group = lower.cell(column).empty() ? "" : group;
    }
    std::vector<ListRow> halves{upper, lower};
    *rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(top)) = std::move(whole);
    return halves;
}

} // namespace bridge::app

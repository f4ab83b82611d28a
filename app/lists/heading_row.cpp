#include "app/lists/heading_row.h"

#include "app/lists/cells.h"
#include "app/lists/headings.h"

namespace bridge::app {
namespace {

bool namesColumn(std::string_view cell)
{
    return !isOneOf(roleOf(cell), {Role::Unknown, Role::Other});
}

/// It says where the ids are, and does not give two columns of ids or keys the same words.
bool isComplete(const ListRow& heading)
{
    const auto headsIds = [](const std::string& cell) { return isOneOf(roleOf(cell), {Role::Id, Role::RadioId}); };
    return std::ranges::any_of(heading.cells, headsIds) && std::ranges::none_of(heading.cells, [&](const auto& cell) {
               return (headsIds(cell) || roleOf(cell) == Role::Key) && std::ranges::count(heading.cells, cell) > 1;
           });
}

/// A title such as "Type;Funk" names one column at most, and a meter has digits.
bool mayBeHalves(const ListRow& upper, const ListRow& lower)
{
    // Nor is "Key" the first half of "Name" or "Primary".
    for (std::size_t column = 0; column < upper.cells.size(); ++column)
        if (roleOf(upper.cell(column)) == Role::Key && isOneOf(roleOf(lower.cell(column)), {Role::Name, Role::Primary}))
            return false;
    return upper.number + 1 == lower.number && std::ranges::count_if(upper.cells, namesColumn) > 1 && !upper.hasId() &&
           !lower.hasId() && !lower.hasKey() && std::ranges::none_of(lower.cells, isLongNumber);
}

/// `main` is the one of the two that stays, unless both together say something else.
std::string joinHalves(std::string_view upper, std::string_view lower, std::string_view main)
{
    const std::string both(trimmed(fmt::format("{}{}{}", upper, upper.ends_with('-') ? "" : " ", lower)));
    return isOneOf(roleOf(both), {Role::Unknown, roleOf(main)}) ? std::string(main) : both;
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
    if (main == nullptr || isComplete(*main))
        return {};
    auto top = static_cast<std::size_t>(main - rows.data());
    if (top > 0 && mayBeHalves(rows[top - 1], *main))
        --top;
    else if (top + 1 == rows.size() || !mayBeHalves(*main, rows[top + 1]))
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
    if (!isComplete(whole))
        return {};
    std::vector<ListRow> halves{upper, lower};
    *rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(top)) = std::move(whole);
    return halves;
}

} // namespace bridge::app

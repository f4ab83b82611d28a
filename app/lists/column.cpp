#include "app/lists/column.h"

#include "app/lists/cells.h"
#include "base/text.h"

namespace bridge::app {

Column::Column(std::size_t index, const Layout& layout) : m_index(index), m_body(layout.body)
{
    const std::string_view heading = layout.heading != nullptr ? layout.heading->cell(index) : "";
    for (const ListRow& row : m_body)
        if (!row.cell(index).empty() && row.cell(index) != heading)
            m_cells.push_back(row.cell(index));
    m_role = roleOf(heading);
    if (m_role != Role::Key || holdsKeys() || isEmpty() || !std::ranges::all_of(m_cells, isId))
        return;
    // In a title such as "Key list", that word may stand above the ids; beside keys, above a flag.
    // Other numbers are keys without their zeros.
    const bool mayBeTitle = std::ranges::any_of(m_body, &ListRow::hasKey) || (index == 0 && holdsLongIds());
    if (namesKeyProperty(heading) || (mayBeTitle && !holdsOnlyZeros()))
        m_role = Role::Unknown;
}

bool Column::holdsKeys() const
{
    return std::ranges::any_of(m_cells, looksLikeKey);
}

bool Column::holdsLongKeys() const
{
    return std::ranges::any_of(m_cells, isLongKey);
}

bool Column::holdsKeysBeside(const Column& other) const
{
    return std::ranges::any_of(m_body, [&](const ListRow& row) {
        return isLongKey(row.cell(m_index)) && looksLikeKey(row.cell(other.m_index));
    });
}

bool Column::holdsUuids() const
{
    return std::ranges::any_of(m_cells, isUuid);
}

bool Column::holdsLongNumbers() const
{
    const auto fits = [](std::string_view cell) { return isLongNumber(cell) || isId(cell); };
    return std::ranges::any_of(m_cells, isLongNumber) &&
           3 * std::ranges::count_if(m_cells, fits) >= std::ssize(m_cells);
}

bool Column::holdsLongIds() const
{
    return std::ranges::any_of(m_cells, isLongId);
}

bool Column::holdsFullIds() const
{
    return std::ranges::any_of(m_cells, [](std::string_view cell) { return cell.size() >= 8 && isId(cell); });
}

bool Column::holdsOnlyShortWords() const
{
    return !isEmpty() && !holdsKeys() && !holdsSpreadsheetErrors() &&
           std::ranges::all_of(m_cells, [](std::string_view cell) { return cell.size() < 12 && !isZero(cell); });
}

bool Column::holdsOnlyZeros() const
{
    return !isEmpty() && std::ranges::all_of(m_cells, isZero);
}

bool Column::holdsSpreadsheetErrors() const
{
    return std::ranges::any_of(m_cells, [](std::string_view cell) { return cell.starts_with('#'); });
}

bool Column::holdsMostlyIds() const
{
    return 2 * std::ranges::count_if(m_cells, isId) > std::ssize(m_cells);
}

bool Column::mostlyRepeats() const
{
    return m_cells.size() > 1 && 2 * std::set(m_cells.begin(), m_cells.end()).size() <= m_cells.size();
}

bool Column::holdsDates() const
{
    return 2 * std::ranges::count_if(m_cells, isDate) > std::ssize(m_cells);
}

/// Mostly each one more than the last, from a start that is too low for a batch of meters.
bool Column::countsRows() const
{
    constexpr std::int64_t HighestStart = 999;
    std::vector<std::int64_t> numbers;
    for (const std::string_view cell : m_cells) {
        const auto number = parseInteger(plainNumber(cell));
        if (number && cell.size() <= 6)
            numbers.push_back(*number);
    }
    if (numbers.empty() || numbers[0] > (numbers.size() == 1 ? 1 : HighestStart))
        return false;
    std::size_t steps = 1;
    for (std::size_t index = 1; index < numbers.size(); ++index)
        steps += numbers[index] == numbers[index - 1] + 1 ? 1 : 0;
    return 2 * steps > m_cells.size();
}

bool Column::holdsManufacturerCodes() const
{
    const auto counts = [&](const ListRow& row) { return row.hasKey() && !row.cell(m_index).empty(); };
    const auto isCode = [&](const ListRow& row) {
        const auto maker = Manufacturer::parse(row.cell(m_index));
        return !counts(row) || (maker && maker->letters() == row.cell(m_index));
    };
    return std::ranges::any_of(m_body, counts) && std::ranges::all_of(m_body, isCode);
}

bool Column::holdsKnownManufacturers() const
{
    constexpr std::string_view Common =
        "ABB AMT APA APT AXI BFW BMT DME DWZ EFE ELR ELS ELV EMH ESY GWF HYD IME ISK IST ITR ITW KAM KAW LAS LSE LUG "
        "MAD NZR QDS RAM REL SAP SEN SON SPX TCH WEH ZRI ZRM";
    return holdsManufacturerCodes() && std::ranges::any_of(m_cells, [&](std::string_view cell) {
               return cell.size() == 3 && contains(Common, cell);
           });
}

bool Column::saysTheSameAs(const Column& other) const
{
    return std::ranges::all_of(m_body, [&](const ListRow& row) {
        const auto ours = parseIdCell(row.cell(m_index));
        const auto theirs = parseIdCell(row.cell(other.m_index));
        return ours && theirs ? meterdb::idOf(*ours) == meterdb::idOf(*theirs)
                              : row.cell(m_index) == row.cell(other.m_index);
    });
}

} // namespace bridge::app

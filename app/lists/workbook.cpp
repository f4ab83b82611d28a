#include "app/lists/workbook.h"

#include "base/text.h"

#include <cmath>

namespace bridge::app {

std::string numberText(const std::string& stored)
{
    const auto number = parseDecimal(stored);
    if (!number || *number != std::floor(*number))
        return stored;
    return std::abs(*number) < 1e15 ? fmt::format("{:.0f}", *number) : fmt::format("{:.5E}", *number);
}

Result<> MergedCells::add(std::size_t column, std::size_t firstRow, std::size_t lastRow)
{
    if (column < ListRow::MostColumns && lastRow > firstRow)
        m_starting.emplace(firstRow, std::pair(column, lastRow));
    return m_starting.size() > TableReader::MostRows ? failure("it has too many merged cells") : Result<>();
}

void MergedCells::fill(ListRow& row)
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

TableReader* Workbook::beginSheet(const std::string& name, bool isHidden)
{
    endSheet();
    m_title = fmt::format("{}, sheet {}", m_name, name);
    if (!isHidden)
        return &m_table.emplace(m_title, "row", m_options, m_rowsLeft);
    m_all.notes.push_back(m_title + ": left out, as it is hidden");
    return nullptr;
}

void Workbook::endSheet()
{
    if (m_table && !m_table->isEmpty()) {
        auto list = m_table->finish();
        m_filled.push_back({m_title, m_table->holdsKeys(), std::move(list)});
    }
    m_table.reset();
}

Result<SuppliedList> Workbook::finish()
{
    endSheet();
    if (m_filled.empty())
        return failure("{}: it is empty{}", m_name, m_all.notes.empty() ? "" : ", but for hidden sheets");
    const bool anyHasKeys = std::ranges::any_of(m_filled, &ReadSheet::holdsKeys);
    for (ReadSheet& sheet : m_filled) {
        if (anyHasKeys && !sheet.holdsKeys)
            m_all.notes.push_back(sheet.title + ": left out, as it holds no keys");
        else if (!sheet.list)
            return failure(sheet.list);
        else
            m_all.append(std::move(*sheet.list));
    }
    return std::move(m_all);
}

} // namespace bridge::app

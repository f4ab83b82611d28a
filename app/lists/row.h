#pragma once

#include <string>
#include <vector>

namespace bridge::app {

/// A row of trimmed cells.
struct ListRow {
    static constexpr std::size_t MostColumns = 256;
    static constexpr std::size_t MostTitleRows = 50;
    /// What stood beyond the columns that are kept.
    enum class Excess { Nothing, OtherData, MeterData };

    std::size_t number = 0;
    std::vector<std::string> cells;
    Excess excess = Excess::Nothing;

    std::string_view cell(std::size_t column) const
    {
        return column < cells.size() ? std::string_view(cells[column]) : "";
    }
    void set(std::size_t column, std::string text);
    std::ptrdiff_t filledCells() const;
    bool hasKey() const;
    bool hasId() const;
    /// Such as "Total 12", "Page 1 of 3" or "2 / 3".
    bool isSumOrPage() const;
};

} // namespace bridge::app

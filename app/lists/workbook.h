#pragma once

#include "app/lists/table.h"

/// What .xlsx and .ods have in common.
namespace bridge::app {

constexpr std::size_t MostSheets = 4096;

/// A spreadsheet keeps 15 digits of a number. A longer one is written so that it counts as rounded.
std::string numberText(const std::string& stored);

/// A cell that is merged over several rows holds its value only in the first, but means it for all.
class MergedCells {
public:
    Result<> add(std::size_t column, std::size_t firstRow, std::size_t lastRow);
    void fill(ListRow& row);

private:
    struct Running {
        std::size_t lastRow;
        std::string value;
    };

    /// By first row: the column and the last row.
    std::multimap<std::size_t, std::pair<std::size_t, std::size_t>> m_starting;
    std::map<std::size_t, Running> m_running;
};

/// A workbook may hold a cover sheet, or one list on each sheet.
class Workbook {
public:
    Workbook(std::string name, const ListOptions& options) : m_name(std::move(name)), m_options(options) {}

    /// Ends the sheet before. Gives null for a hidden one, which is not to be read.
    TableReader* beginSheet(const std::string& name, bool isHidden);
    Result<SuppliedList> finish();

private:
    struct ReadSheet {
        std::string title;
        bool holdsKeys;
        Result<SuppliedList> list;
    };

    void endSheet();

    std::string m_name;
    const ListOptions& m_options;
    std::size_t m_rowsLeft = TableReader::MostRows;
    std::string m_title;
    std::optional<TableReader> m_table;
    std::vector<ReadSheet> m_filled;
    SuppliedList m_all;
};

} // namespace bridge::app

#pragma once

#include "app/lists/list.h"

/// The readers of each kind of list.
namespace bridge::app {

/// Rows of trimmed cells, without the empty rows.
struct Table {
    struct Row {
        std::size_t number = 0;
        std::vector<std::string> cells;

        std::string_view cell(std::size_t column) const
        {
            return column < cells.size() ? std::string_view(cells[column]) : "";
        }
    };

    static constexpr std::size_t MostColumns = 256;

    std::string name;
    /// What its rows are called: lines, rows or entries.
    std::string_view unit = "line";
    std::vector<Row> rows;
    /// Of the memory that the rows take.
    std::size_t bytes = 0;

    /// Fails when the table grows past what any list needs.
    Result<> add(Row row);
    std::string where(const Row& row) const { return fmt::format("{}, {} {}", name, unit, row.number); }
};

/// Comma, semicolon, tab, bar or spaces, whichever gives the most meters.
Result<Table> tableFromText(const std::string& name, std::string_view text);
Result<Table> tableFromJson(const std::string& name, std::string_view text);

/// By their names in lower case.
using ArchiveMembers = std::map<std::string, Bytes>;
Result<ArchiveMembers> unzip(ByteView archive, const std::function<bool(const std::string&)>& isWanted);
Result<std::vector<Table>> tablesFromXlsx(const std::string& name, const ArchiveMembers& members);

bool holdsKeys(const Table& table);
Result<MeterListFile> readTable(const Table& table, const ListOptions& options);

Result<MeterListFile> readKamstrupXml(const std::string& name, std::string_view xml, const ListOptions& options);

bool isWmbusmetersFile(std::string_view text);
Result<MeterListFile> readWmbusmetersFile(const std::string& name, std::string_view text);
Result<MeterListFile> readWmbusmetersFolder(const std::string& path);

} // namespace bridge::app

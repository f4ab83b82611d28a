#pragma once

#include "app/lists/scratch_file.h"
#include "base/time.h"
#include "wmbus/records/decimal.h"

#include <map>
#include <variant>

struct lxw_workbook;
struct lxw_worksheet;
struct lxw_format;

namespace bridge::app {

constexpr std::string_view WorkbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/// A cell of a table that we write. A time is a local one.
using TypedCell = std::variant<std::monostate, std::string, wmbus::Decimal, Date, std::chrono::local_seconds>;

/// Writes an .xlsx row by row, with one of them in memory.
class WorkbookWriter {
public:
    /// `kind` is what `isOwnWorkbook` knows it by.
    WorkbookWriter(const ScratchFile& file, std::string_view kind);
    ~WorkbookWriter();
    WorkbookWriter(const WorkbookWriter&) = delete;
    WorkbookWriter& operator=(const WorkbookWriter&) = delete;

    /// They are counted from 0.
    void addSheet(const std::string& name, const std::vector<std::string>& headings);
    void addRow(std::size_t sheet, const std::vector<TypedCell>& cells);
    Result<> finish();

private:
    struct Sheet {
        lxw_worksheet* handle = nullptr;
        std::uint32_t rows = 0;
        std::uint16_t columns = 0;
    };

    void write(const Sheet& sheet, std::uint16_t column, const TypedCell& cell);
    lxw_format* formatFor(const std::string& pattern);

    std::string m_folder;
    lxw_workbook* m_book = nullptr;
    std::vector<Sheet> m_sheets;
    std::map<std::string, lxw_format*> m_formats;
};

/// Of that kind, and not saved by another program since.
bool isOwnWorkbook(ByteView file, std::string_view kind);

} // namespace bridge::app

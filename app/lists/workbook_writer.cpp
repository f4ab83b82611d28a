#include "app/lists/workbook_writer.h"

#include "app/lists/archive.h"
#include "base/text.h"
#include <xlsxwriter.h>

namespace bridge::app {
namespace {

constexpr std::string_view Author = "wmbus-bridge";

/// Spreadsheets count days from the end of 1899.
double serialNumberOf(std::chrono::seconds sinceEpoch)
{
    return 25569 + static_cast<double>(sinceEpoch.count()) / 86400;
}

} // namespace

WorkbookWriter::WorkbookWriter(const ScratchFile& file, std::string_view kind)
    : m_folder(std::filesystem::path(file.path()).parent_path())
{
    lxw_workbook_options options{.constant_memory = LXW_TRUE, .tmpdir = m_folder.data()};
    m_book = workbook_new_opt(file.path().c_str(), &options);
    std::string title(kind);
    std::string author(Author);
    lxw_doc_properties properties{.title = title.data(), .author = author.data()};
    if (m_book != nullptr)
        workbook_set_properties(m_book, &properties);
}

WorkbookWriter::~WorkbookWriter()
{
    if (m_book != nullptr)
        std::ignore = finish();
}

void WorkbookWriter::addSheet(const std::string& name, const std::vector<std::string>& headings)
{
    Sheet& sheet =
        m_sheets.emplace_back(Sheet{m_book != nullptr ? workbook_add_worksheet(m_book, name.c_str()) : nullptr, 1});
    if (sheet.handle == nullptr)
        return;
    lxw_format* bold = workbook_add_format(m_book);
    format_set_bold(bold);
    worksheet_freeze_panes(sheet.handle, 1, 0);
    for (const std::string& heading : headings) {
        const bool isLong = heading == "name" || heading == "address" || heading == "received_at";
        worksheet_set_column(sheet.handle, sheet.columns, sheet.columns,
                             isLong ? 22 : std::max(12.0, 4 + static_cast<double>(heading.size())), nullptr);
        worksheet_write_string(sheet.handle, 0, sheet.columns++, heading.c_str(), bold);
    }
}

lxw_format* WorkbookWriter::formatFor(const std::string& pattern)
{
    lxw_format*& format = m_formats[pattern];
    if (format != nullptr)
        return format;
    format = workbook_add_format(m_book);
    // 14 is the reader's own way to write a date.
    pattern == "date" ? format_set_num_format_index(format, 14) : format_set_num_format(format, pattern.c_str());
    return format;
}

void WorkbookWriter::write(const Sheet& sheet, std::uint16_t column, const TypedCell& cell)
{
    const auto writeNumber = [&](double number, const std::string& pattern) {
        worksheet_write_number(sheet.handle, sheet.rows, column, number, formatFor(pattern));
    };
    if (const auto* text = std::get_if<std::string>(&cell); text != nullptr && !text->empty()) {
        // The library would take <r>...</r> for markup.
        worksheet_write_string(sheet.handle, sheet.rows, column,
                               text->ends_with("</r>") ? (*text + " ").c_str() : text->c_str(), formatFor("@"));
    } else if (const auto* number = std::get_if<wmbus::Decimal>(&cell)) {
        writeNumber(number->approximate(), number->exponent < 0 ? "0." + std::string(-number->exponent, '0') : "0");
    } else if (const auto* date = std::get_if<Date>(&cell)) {
        writeNumber(serialNumberOf(std::chrono::sys_days(*date).time_since_epoch()), "date");
    } else if (const auto* time = std::get_if<std::chrono::local_seconds>(&cell)) {
        writeNumber(serialNumberOf(time->time_since_epoch()), "yyyy-mm-dd hh:mm:ss");
    }
}

void WorkbookWriter::addRow(std::size_t sheet, const std::vector<TypedCell>& cells)
{
    Sheet& its = m_sheets.at(sheet);
    for (std::uint16_t column = 0; its.handle != nullptr && column < its.columns; ++column)
        write(its, column, cells.at(column));
    ++its.rows;
}

Result<> WorkbookWriter::finish()
{
    const auto noRoom = [&] {
        return failure("cannot write the workbook's temporary files in {}: {}", m_folder, systemError());
    };
    if (m_book == nullptr)
        return noRoom();
    Result<> written;
    for (const Sheet& sheet : m_sheets) {
        if (sheet.rows > LXW_ROW_MAX)
            written = failure("a sheet holds {} rows, and this has {}; choose CSV, or a shorter period", LXW_ROW_MAX,
                              sheet.rows);
        // The library passes over a write that fails.
        else if (sheet.handle == nullptr || std::fflush(sheet.handle->optimize_tmpfile) != 0 ||
                 std::ferror(sheet.handle->optimize_tmpfile) != 0)
            written = noRoom();
        else
            worksheet_autofilter(sheet.handle, 0, 0, sheet.rows - 1, static_cast<std::uint16_t>(sheet.columns - 1));
    }
    std::error_code ignored;
    std::uintmax_t needed = 1U << 20;
    for (const Sheet& sheet : written ? std::span(m_sheets) : std::span<Sheet>())
        needed += static_cast<std::uintmax_t>(std::ftell(sheet.handle->optimize_tmpfile)) * 5 / 4;
    if (written && std::filesystem::space(m_folder, ignored).available < needed)
        written =
            failure("the workbook needs {} MiB more in {}; choose CSV, or a shorter period", needed >> 20, m_folder);
    const lxw_error closed = workbook_close(std::exchange(m_book, nullptr));
    return written && closed != LXW_NO_ERROR ? failure("cannot write the workbook: {}", lxw_strerror(closed)) : written;
}

bool isOwnWorkbook(ByteView file, std::string_view kind)
{
    std::string properties;
    if (auto archive = Archive::open(file))
        std::ignore = archive->read("docprops/core.xml", [&](ByteView piece) {
            properties += asText(piece);
            return Result<>();
        });
    return contains(properties, fmt::format("<dc:title>{}<", kind)) &&
           contains(properties, fmt::format("<cp:lastModifiedBy>{}<", Author));
}

} // namespace bridge::app

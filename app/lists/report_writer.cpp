#include "app/lists/report_writer.h"

#include "app/lists/export.h"
#include "app/lists/report_columns.h"
#include "app/system/time_zone.h"
#include "base/text.h"

namespace bridge::app {

std::string_view nameOf(ReportStyle::Format format)
{
    constexpr std::array<std::string_view, 5> Names{"table", "json", "csv", "xlsx", "cme"};
    return Names.at(static_cast<std::size_t>(format));
}

std::string_view ReportStyle::fileEnding() const
{
    return format == Format::Cme ? "csv" : format == Format::Table ? "txt" : nameOf(format);
}

std::string_view ReportStyle::contentType() const
{
    constexpr std::array<std::string_view, 5> Types{"text/plain; charset=utf-8", "application/json",
                                                    "text/csv; charset=utf-8", WorkbookType,
                                                    "text/csv; charset=iso-8859-1"};
    return Types.at(static_cast<std::size_t>(format));
}

std::unique_ptr<ReportWriter> ReportWriter::open(ScratchFile& file, const ReportStyle& style,
                                                 const meterdb::ReportPlan& plan, MeterId receiver)
{
    const std::vector<ReportColumn> columns = columnsFor(style.format, plan);
    return style.format == ReportStyle::Format::Xlsx ? openWorkbookReport(file, columns)
                                                     : openTextReport(file, style, columns, receiver);
}

CalendarTime timeTaken(const meterdb::Entry& reading)
{
    return reading.source == meterdb::Source::Heard || reading.source == meterdb::Source::Typed
               ? reading.time
               : lastSecondOf(reading.day);
}

bool isOwnReport(ByteView file, ByteView next)
{
    const std::string_view text = asText(file);
    const std::string_view heading = text.substr(0, text.find("\r\n"));
    const bool isCsv = heading.starts_with(std::string(ByteOrderMark) + "name") && contains(heading, "start_source") &&
                       (heading.ends_with("medium") || heading.ends_with("year_before"));
    const bool isJson =
        text == "[\n]\n" || (text.starts_with("[\n{\"name\":") && contains(text.substr(0, 1024), "\"start_source\":"));
    // Elvaco's own have another serial number.
    const auto serialIn = [](std::string_view report) { return report.substr(report.find('\n') + 1, 10); };
    const bool isCme = text.starts_with(CmeHeading) && serialIn(text) == serialIn(asText(next));
    return isCsv || isJson || isCme || isOwnWorkbook(file, ReportWorkbookKind);
}

} // namespace bridge::app

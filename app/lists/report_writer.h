#pragma once

#include "app/lists/workbook_writer.h"
#include "meterdb/ledger/report.h"

namespace bridge::app {

/// How a report is written.
struct ReportStyle {
    /// `Table` has tabs between a few columns, for a terminal.
    enum class Format { Table, Json, Csv, Xlsx, Cme, Count };

    Format format = Format::Json;
    char separator = ',';
    char decimalSign = '.';

    std::string_view fileEnding() const;
    std::string_view contentType() const;
};
std::string_view nameOf(ReportStyle::Format format);

class ReportWriter {
public:
    /// The file must outlive it. `receiver` is the appliance's serial number.
    static std::unique_ptr<ReportWriter> open(ScratchFile& file, const ReportStyle& style,
                                              const meterdb::ReportPlan& plan, MeterId receiver);

    ReportWriter() = default;
    virtual ~ReportWriter() = default;
    ReportWriter(const ReportWriter&) = delete;
    ReportWriter& operator=(const ReportWriter&) = delete;

    virtual void add(const meterdb::ReportRow& row) = 0;
    /// Only a format with sums has a use for it.
    virtual void noteMissing(const meterdb::ReportRow& /*row*/) {}
    virtual Result<> finish() = 0;
};

/// A meter's own value is of its day's end.
CalendarTime timeTaken(const meterdb::Entry& reading);

/// Whether a file is a report as we wrote it, which can be made again. `next` is the one to take its place.
bool isOwnReport(ByteView file, ByteView next);

} // namespace bridge::app

#pragma once

#include "app/lists/workbook_writer.h"
#include "meterdb/ledger/report.h"

namespace bridge::app {

/// How a report is written.
struct ReportStyle {
    /// `Table` has tabs between a few columns, for a terminal.
    enum class Format { Table, Json, Csv, Xlsx, Cme, Count };

    /// What JSON has a row for. `Meters` adds those that have sent no total, and `Names` has the sums.
    enum class Rows { Totals, Meters, Names };

    Format format = Format::Json;
    char separator = ',';
    char decimalSign = '.';
    Rows rows = Rows::Totals;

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
    /// A meter that should have a total, and has sent none.
    virtual void noteMissing(const meterdb::ReportRow& /*row*/) {}
    virtual Result<> finish() = 0;
};

/// A meter's own value is of its day's end.
CalendarTime timeTaken(const meterdb::Entry& reading);

/// Whether a file is a report as we wrote it, which can be made again. `next` is the one to take its place.
bool isOwnReport(ByteView file, ByteView next);

} // namespace bridge::app

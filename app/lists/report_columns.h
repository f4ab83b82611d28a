#pragma once

#include "app/lists/report_writer.h"

/// What the formats of a report share.
namespace bridge::app {

using meterdb::ReportRow;

constexpr std::string_view ReportWorkbookKind = "Report";
constexpr std::string_view CmeHeading = "#serial-number;device-identification;created;value-data-count";

struct ReportColumn {
    std::string_view name;
    TypedCell (*cellIn)(const ReportRow&);
    bool isInTable = true;
    bool isOnlyByMonth = false;
};

std::vector<ReportColumn> columnsFor(ReportStyle::Format format, const meterdb::ReportPlan& plan);

TypedCell orNothing(const std::optional<wmbus::Decimal>& number);
TypedCell orNothing(std::string_view text);
/// Of a meter that was never heard, only the id is known.
const Address* fullAddressIn(const ReportRow& row);
TypedCell mediumIn(const ReportRow& row);

std::unique_ptr<ReportWriter> openTextReport(ScratchFile& file, const ReportStyle& style,
                                             const std::vector<ReportColumn>& columns, MeterId receiver);
std::unique_ptr<ReportWriter> openWorkbookReport(const ScratchFile& file, const std::vector<ReportColumn>& columns);

} // namespace bridge::app

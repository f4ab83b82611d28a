#pragma once

#include "app/lists/report_writer.h"
#include "app/operations/meter_filter.h"

namespace bridge::app {

/// What a user asks of a report.
struct ReportOrder {
    static std::span<const OptionRow> periodOptions();
    /// All others but the filter's.
    static std::span<const OptionRow> formOptions();
    static Result<ReportOrder> read(const Options& options);

    meterdb::ReportPlan plan;
    ReportStyle style;
    MeterFilter filter;
};

/// "2026", "2026-12", "2026-12-31" or "2026-12-21_2026-12-27".
std::string nameOf(const meterdb::Period& period);

} // namespace bridge::app

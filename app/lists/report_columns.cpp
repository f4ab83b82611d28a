#include "app/lists/report_columns.h"

#include "wmbus/medium.h"

namespace bridge::app {
namespace {

using Side = std::optional<meterdb::Entry> ReportRow::*;

template <Side Reading>
TypedCell totalAt(const ReportRow& row)
{
    return row.*Reading ? TypedCell((row.*Reading)->total) : TypedCell();
}

template <Side Reading>
TypedCell dateAt(const ReportRow& row)
{
    return row.*Reading ? TypedCell(Date((row.*Reading)->day)) : TypedCell();
}

template <Side Reading>
TypedCell sourceAt(const ReportRow& row)
{
    return orNothing(row.*Reading ? nameOf((row.*Reading)->source) : "");
}

// Billing systems rely on these names and their order.
constexpr auto ReportColumns = std::to_array<ReportColumn>({
    {"name", [](const ReportRow& row) -> TypedCell { return row.stay->name; }},
    {"id", [](const ReportRow& row) -> TypedCell { return row.stay->meter.id.text(); }},
    {"address",
     [](const ReportRow& row) { return orNothing(fullAddressIn(row) != nullptr ? row.stay->meter.text() : ""); },
     false},
    {"quantity", [](const ReportRow& row) { return orNothing(row.isMissing ? "" : nameOf(row.kind.quantity)); }},
    {"unit", [](const ReportRow& row) { return orNothing(row.isMissing ? "" : row.kind.unit()); }},
    {"from", [](const ReportRow& row) -> TypedCell { return Date(row.period.from); }},
    {"to", [](const ReportRow& row) -> TypedCell { return Date(row.period.to); }},
    {"start", totalAt<&ReportRow::start>},
    {"start_date", dateAt<&ReportRow::start>, false},
    {"start_source", sourceAt<&ReportRow::start>, false},
    {"end", totalAt<&ReportRow::end>},
    {"end_date", dateAt<&ReportRow::end>, false},
    {"end_source", sourceAt<&ReportRow::end>, false},
    {"consumption", [](const ReportRow& row) { return orNothing(row.use.amount); }},
    {"note", [](const ReportRow& row) { return orNothing(row.isMissing ? "no-total" : nameOf(row.use.note)); }},
    {"medium", mediumIn, false},
    {"month_before", [](const ReportRow& row) { return orNothing(row.monthBefore); }, true, true},
    {"year_before", [](const ReportRow& row) { return orNothing(row.yearBefore); }, true, true},
});

} // namespace

TypedCell orNothing(const std::optional<wmbus::Decimal>& number)
{
    return number ? TypedCell(*number) : TypedCell();
}

TypedCell orNothing(std::string_view text)
{
    return text.empty() ? TypedCell() : std::string(text);
}

const Address* fullAddressIn(const ReportRow& row)
{
    return meterdb::isOnlyId(row.stay->meter) ? nullptr : &row.stay->meter;
}

TypedCell mediumIn(const ReportRow& row)
{
    return fullAddressIn(row) != nullptr ? TypedCell(wmbus::mediumNameOf(row.stay->meter)) : TypedCell();
}

std::vector<ReportColumn> columnsFor(ReportStyle::Format format, const meterdb::ReportPlan& plan)
{
    std::vector<ReportColumn> columns;
    for (const ReportColumn& column : ReportColumns)
        if ((column.isInTable || format != ReportStyle::Format::Table) &&
            (!column.isOnlyByMonth || plan.step == meterdb::ReportPlan::Step::Monthly))
            columns.push_back(column);
    return columns;
}

} // namespace bridge::app

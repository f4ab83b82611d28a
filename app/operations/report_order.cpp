#include "app/operations/report_order.h"

namespace bridge::app {
namespace {

using meterdb::Day;
using meterdb::Period;

constexpr auto PeriodOptions = std::to_array<OptionRow>({
    {"from", "YYYY-MM-DD", "The first day"},
    {"to", "YYYY-MM-DD", "The last day; without it, today"},
    {"month", "YYYY-MM", "Instead of these: a month"},
    {"year", "YYYY", "Or a year"},
});

constexpr auto FormOptions = std::to_array<OptionRow>({
    {"by", "month|day", "A row for each month or day of the period"},
    {"within", "DAYS", "For a day without a reading, take one up to so many days away (default: 3)"},
    {"format", "FORMAT", "csv, xlsx, json, or cme for Elvaco's value report"},
    {"rows", "WHAT",
     "In JSON: totals (default); meters, with those that have sent none; or names, with each one's sums"},
    {"separator", "SIGN", "Between a CSV's columns: , or ; or tab"},
    {"decimal", "SIGN", "In a CSV's numbers: . or , which brings the separator ;"},
});

Period readPeriod(OptionReader& given)
{
    using namespace std::chrono;
    if (int(given.has("from")) + int(given.has("month")) + int(given.has("year")) != 1 ||
        (given.has("to") && !given.has("from")))
        given.refuse("name one period: --from 2026-01-01 --to 2026-06-30, --month 2026-12 or --year 2026");
    if (const auto number = given.number("year", 2000, 2099))
        return {year(*number) / 1 / 1, year(*number) / 12 / 31};
    if (const auto first = parseIsoDate(given.text("month") + "-01"))
        return {*first, first->year() / first->month() / last};
    if (given.has("month"))
        given.refuse("month", "is no month; write it as 2026-12");
    const Period period{given.date("from").value_or(Day()), given.date("to").value_or(year(9999) / 12 / 31)};
    if (period.from < year(2000) / 1 / 1)
        given.refuse("from", "is before the year 2000");
    if (period.to < period.from)
        given.refuse("to", "is before the first day");
    return period;
}

ReportStyle readStyle(OptionReader& given)
{
    ReportStyle style{static_cast<ReportStyle::Format>(given.choice("format", "table json csv xlsx cme").value_or(1))};
    style.decimalSign = given.choice("decimal", ". , point comma").value_or(0) % 2 == 1 ? ',' : '.';
    style.separator =
        ",;\t,;"[given.choice("separator", ", ; tab comma semicolon").value_or(style.decimalSign == ',' ? 1 : 0)];
    if (style.separator == style.decimalSign)
        given.refuse("the comma cannot be both the separator and the decimal sign");
    if (style.format != ReportStyle::Format::Csv && (given.has("decimal") || given.has("separator")))
        given.refuse("--separator and --decimal are only for the format csv");
    style.rows = static_cast<ReportStyle::Rows>(given.choice("rows", "totals meters names").value_or(0));
    if (style.format != ReportStyle::Format::Json && given.has("rows"))
        given.refuse("--rows is only for the format json");
    return style;
}

} // namespace

std::span<const OptionRow> ReportOrder::periodOptions()
{
    return PeriodOptions;
}

std::span<const OptionRow> ReportOrder::formOptions()
{
    return FormOptions;
}

Result<ReportOrder> ReportOrder::read(const Options& options)
{
    using Step = meterdb::ReportPlan::Step;
    OptionReader given(options);
    ReportOrder order{{readPeriod(given)}, readStyle(given), MeterFilter::read(given)};
    if (const auto by = given.choice("by", "month day"))
        order.plan.step = *by == 0 ? Step::Monthly : Step::Daily;
    order.plan.within = meterdb::Days(given.number("within", 0, 366).value_or(3));
    order.plan.isByMeter = order.style.format == ReportStyle::Format::Cme;
    return given.giving(order);
}

std::string nameOf(const Period& period)
{
    const std::string from = isoText(Date(period.from));
    const std::string to = isoText(Date(period.to));
    if (from.ends_with("-01-01") && to == from.substr(0, 4) + "-12-31")
        return from.substr(0, 4);
    if (from.ends_with("-01") && period.to == Day(meterdb::monthOf(period.from) / std::chrono::last))
        return from.substr(0, 7);
    return from == to ? from : from + "_" + to;
}

} // namespace bridge::app

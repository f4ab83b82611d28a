#include "meterdb/ledger/report.h"

#include "base/text.h"
#include "wmbus/makers/maker_format.h"
#include <algorithm>

namespace bridge::meterdb {
namespace {

/// A stay with its totals.
struct Account {
    const Stay* stay;
    std::vector<Course> courses;

    bool hasRowIn(const Period& period) const
    {
        const auto reachesIt = [&](const Course& course) { return course.points().back().reading.day >= period.from; };
        if (stay->end && stay->end->day < period.from && std::ranges::none_of(courses, reachesIt))
            return false;
        if (stay->begin)
            return stay->begin->day <= period.to;
        return stay->listedSince.value_or(Day::max()) <= period.to ||
               std::ranges::any_of(courses,
                                   [&](const Course& course) { return course.points()[0].reading.day <= period.to; });
    }
};

/// Of a stay that has ended without a total: whether its place has used something that nobody has counted.
bool leavesGap(const Stay& stay)
{
    const Day since = stay.begin ? stay.begin->day : stay.listedSince.value_or(Day::max());
    const bool mayCount =
        isOnlyId(stay.meter) || wmbus::layoutOfMedium(wmbus::trueMedium(stay.meter)) < wmbus::MainLayout::Room;
    return stay.end->typed || (stay.end->kind == Mark::Kind::Removed && since < stay.end->day && mayCount);
}

/// One reading for both ends would show as nothing used, in a period before the first reading or after the last.
void dropBorrowedEnd(const Stay& stay, const Course& course, const Period& period,
                     std::optional<Course::Closing>& start, std::optional<Course::Closing>& end)
{
    if (!start || !end || start->point != end->point || start->isZero != end->isZero)
        return;
    const Day day = start->point->reading.day;
    if (start->point == &course.points().front() && day >= period.from && !stay.begin)
        start.reset();
    else if (end->point == &course.points().back() && day < period.from && !stay.wasRemovedBy(period.to))
        end.reset();
}

class Reporter {
public:
    Reporter(LedgerReader& ledger, const std::vector<Stay>& stays, const ReportPlan& plan)
        : m_ledger(ledger), m_plan(plan)
    {
        for (const Stay& stay : stays)
            if (stay.wasRemovedBy(Day::max()))
                m_removed.emplace(stay.meter.id, &stay);
    }

    /// False, if the meter should have a total, and has none.
    bool addRows(const Stay& stay, std::span<const Period> periods, std::vector<ReportRow>& rows) const
    {
        std::vector<Account> line{{&stay, m_ledger.coursesOf(stay)}};
        constexpr std::size_t LongestLine = 20;
        while (m_plan.step == ReportPlan::Step::Monthly && line.size() < LongestLine) {
            const Stay* before = predecessorOf(*line.back().stay);
            if (before == nullptr)
                break;
            line.push_back({before, m_ledger.coursesOf(*before)});
        }
        const bool isMissing =
            line[0].courses.empty() &&
            (stay.end ? leavesGap(stay) && stay.end->day >= m_plan.whole.from : !stay.listed->isSensor);
        for (const Period& period : periods) {
            if (isMissing && (!stay.begin || stay.begin->day <= period.to) &&
                (!stay.end || stay.end->day >= period.from))
                rows.push_back({.stay = &stay, .period = period, .isMissing = true});
            for (const Course& course : line[0].hasRowIn(period) ? std::span(line[0].courses) : std::span<Course>()) {
                ReportRow& row = rows.emplace_back(rowOf(stay, course, period));
                if (m_plan.step != ReportPlan::Step::Monthly)
                    continue;
                row.monthBefore = useIn(monthOf(period.from) - std::chrono::months(1), line, row.kind);
                row.yearBefore = useIn(monthOf(period.from) - std::chrono::years(1), line, row.kind);
            }
        }
        return !isMissing;
    }

private:
    const Stay* predecessorOf(const Stay& stay) const
    {
        if (!stay.begin || !stay.begin->predecessor)
            return nullptr;
        for (auto [old, end] = m_removed.equal_range(*stay.begin->predecessor); old != end; ++old)
            if (stay.tookThePlaceOf(*old->second))
                return old->second;
        return nullptr;
    }

    ReportRow rowOf(const Stay& stay, const Course& course, const Period& period) const
    {
        const Course::Point& first = course.points().front();
        const Course::Point& last = course.points().back();
        std::optional<Course::Closing> start = course.opening(period.from - Days(1), m_plan.within);
        std::optional<Course::Closing> end = course.closing(period.to, m_plan.within);
        // Once the days after an exchange have expired, the first one that is left is not its start.
        if (stay.begin && period.from <= std::max(stay.begin->day, first.reading.day) &&
            (first.reading.day <= stay.begin->day || !m_ledger.span().hasExpired(stay.begin->day)))
            start = {&first};
        if (stay.wasRemovedBy(period.to))
            end = {&last, last.restarts && last.reading.day < period.from};
        dropBorrowedEnd(stay, course, period, start, end);
        const auto shown = [](const std::optional<Course::Closing>& one) {
            return one ? std::optional(one->reading()) : std::nullopt;
        };
        Course::Use use = Course::between(start, end);
        const bool startsLate = start && start->point == &first && stay.begin && period.from <= first.reading.day &&
                                first.amount > 0 && first.reading.day > stay.begin->day + m_plan.within;
        const bool endsEarly = stay.wasRemovedBy(period.to) && last.reading.day + m_plan.within < stay.end->day;
        if (use.amount && (startsLate || endsEarly))
            use.note = Note::Partial;
        return {&stay, last.reading.value(), period, shown(start), shown(end), use};
    }

    /// `line` is a meter and those before it in its place.
    std::optional<wmbus::Decimal> useIn(Month month, const std::vector<Account>& line,
                                        const wmbus::MainValue& kind) const
    {
        const Period period{month / 1, month / std::chrono::last};
        std::optional<wmbus::Decimal> sum = wmbus::Decimal();
        for (const Account& account : line) {
            if (account.stay->begin && account.stay->begin->day > period.to)
                continue;
            const auto course = std::ranges::find(account.courses, kind.quantity, &Course::quantity);
            const auto used =
                course != account.courses.end() ? rowOf(*account.stay, *course, period).use.whole() : std::nullopt;
            sum = sum && used ? sum->plus(*used) : std::nullopt;
            if (!account.stay->begin || account.stay->begin->day < period.from)
                return sum;
        }
        return std::nullopt;
    }

    LedgerReader& m_ledger;
    const ReportPlan& m_plan;
    std::multimap<MeterId, const Stay*> m_removed;
};

std::vector<const Stay*> inOrderOfName(const std::vector<Stay>& stays, const std::function<bool(const Stay&)>& passes)
{
    std::vector<std::pair<std::string, const Stay*>> named;
    for (const Stay& stay : stays)
        if (passes(stay))
            named.emplace_back(sortingTextOf(stay.name) + '\0' + stay.name, &stay);
    const auto placeOf = [](const std::pair<std::string, const Stay*>& one) {
        const Stay& stay = *one.second;
        return std::tuple(std::string_view(one.first), stay.begin ? stay.begin->day : Day::min(),
                          stay.end ? stay.end->day : Day::max());
    };
    std::ranges::stable_sort(named, {}, placeOf);
    std::vector<const Stay*> ordered;
    ordered.reserve(named.size());
    for (const auto& [text, stay] : named)
        ordered.push_back(stay);
    return ordered;
}

} // namespace

std::vector<Period> ReportPlan::periods() const
{
    std::vector<Period> all;
    for (Day from = whole.from; from <= whole.to; from = all.back().to + Days(1)) {
        const Day monthsEnd = monthOf(from) / std::chrono::last;
        all.push_back({from, std::min(whole.to, step == Step::Daily     ? from
                                                : step == Step::Monthly ? monthsEnd
                                                                        : whole.to)});
    }
    return all;
}

std::string sortingTextOf(std::string_view name)
{
    constexpr std::size_t PaddedDigits = 10;
    std::string text;
    const std::string lower = lowered(name);
    for (std::string_view rest = lower; !rest.empty();) {
        const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
        const std::size_t taken = std::max<std::size_t>(digits, 1);
        text.append(digits == 0 ? 0 : PaddedDigits - std::min(digits, PaddedDigits), '0').append(rest.substr(0, taken));
        rest.remove_prefix(taken);
    }
    return text;
}

ReportSummary makeReport(LedgerReader& ledger, const std::vector<Stay>& stays, const ReportPlan& plan,
                         const std::function<bool(const Stay&)>& passes,
                         const std::function<void(const ReportRow&)>& take)
{
    // Thousands of meters without a name are one group, whose rows are never all in memory.
    constexpr std::size_t RowsInMemory = 40'000;
    const Reporter reporter(ledger, stays, plan);
    const std::vector<Period> periods = plan.periods();
    const std::vector<const Stay*> ordered = inOrderOfName(stays, passes);
    ReportSummary summary;
    std::vector<ReportRow> rows;
    for (auto first = ordered.begin(); first != ordered.end();) {
        const auto end = std::find_if(first + 1, ordered.end(),
                                      [&](const Stay* next) { return plan.isByMeter || next->name != (*first)->name; });
        const std::span group(std::exchange(first, end), end);
        const std::size_t atOnce = std::max<std::size_t>(1, RowsInMemory / group.size());
        for (std::size_t done = 0; done < periods.size(); done += atOnce) {
            rows.clear();
            for (const Stay* stay : group)
                if (!reporter.addRows(*stay, std::span(periods).subspan(done, std::min(atOnce, periods.size() - done)),
                                      rows) &&
                    done == 0)
                    summary.withoutRows.push_back(stay);
            std::ranges::stable_sort(rows, {}, [](const ReportRow& row) { return row.period.from; });
            for (const ReportRow& row : rows) {
                summary.rows += row.isMissing ? 0 : 1;
                if (!row.use.whole() && !row.isMissing)
                    ++summary.incomplete[row.use.note];
                take(row);
            }
        }
    }
    return summary;
}

} // namespace bridge::meterdb

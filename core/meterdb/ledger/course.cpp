#include "meterdb/ledger/course.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace bridge::meterdb {
namespace {

using wmbus::Decimal;
using wmbus::MainQuantity;

/// For so long a slow clock may keep a meter in the old period, or a false total may stand.
constexpr Days LongestSlip{7};

/// A meter with a slow clock still sends its old period after the day that it will give its stored value.
void dropLateTotals(Entries& entries)
{
    std::optional<double> lastHeard;
    for (std::size_t index = 0; index < entries.size(); ++index) {
        if (entries[index].source == Source::Heard)
            lastHeard = entries[index].total.approximate();
        const Entry stored = entries[index];
        const auto isLate = [&](const Entry& next) {
            const double amount = next.total.approximate();
            return next.source == Source::Heard && next.time < stored.time && next.day <= stored.day + LongestSlip &&
                   amount <= stored.total.approximate() &&
                   amount >= lastHeard.value_or(stored.total.approximate() / 2) &&
                   (amount < stored.total.approximate() || stored.quantity == MainQuantity::Units);
        };
        while (stored.source == Source::Stored && index + 1 < entries.size() && isLate(entries[index + 1]))
            entries.erase(entries.begin() + static_cast<std::ptrdiff_t>(index) + 1);
    }
}

/// A stored value that does not lie between the totals around it has got a wrong date, from either clock.
void dropImpossibleValues(Entries& entries)
{
    const auto isHeard = [](const Entry& one) { return one.source == Source::Heard; };
    for (auto stored = entries.begin(); stored != entries.end();) {
        if (isHeard(*stored) || stored->quantity == MainQuantity::Units) {
            ++stored;
            continue;
        }
        const auto before = std::find_if(std::reverse_iterator(stored), entries.rend(), [&](const Entry& one) {
            return isHeard(one) && one.day + Days(1) < stored->day;
        });
        const auto after = std::find_if(
            stored, entries.end(), [&](const Entry& one) { return isHeard(one) && one.day > stored->day + Days(1); });
        const double step = std::pow(10, stored->total.exponent);
        const double amount = stored->total.approximate();
        const bool isImpossible =
            before != entries.rend() && after != entries.end() &&
            before->total.approximate() <= after->total.approximate() &&
            (amount + step < before->total.approximate() || amount - step > after->total.approximate());
        stored = isImpossible ? entries.erase(stored) : stored + 1;
    }
}

/// Water that flows back, or two records of one total with different resolutions.
bool isSlight(const Course::Point& before, const Course::Point& after)
{
    const double step = std::pow(10, std::max(before.reading.total.exponent, after.reading.total.exponent));
    const double slight = before.reading.quantity == MainQuantity::Volume ? std::max(0.1, step) : step;
    return before.reading.quantity != MainQuantity::Units && before.amount - after.amount <= slight * 1.001;
}

std::chrono::month_day dayOfYear(Day day)
{
    // The day after, so that the end of February is one date.
    const Date next = day + Days(1);
    return next.month() / next.day();
}

} // namespace

std::string_view nameOf(Note note)
{
    constexpr std::array<std::string_view, 6> Names{"", "wrapped", "no-start", "no-end", "went-back", "partial"};
    return Names.at(static_cast<std::size_t>(note));
}

Entry Course::Closing::reading() const
{
    Entry shown = point->reading;
    if (isZero)
        shown.total.digits = 0;
    return shown;
}

Course::Course(Entries entries, const std::optional<Entry>& first, const std::optional<Entry>& last)
{
    dropLateTotals(entries);
    dropImpossibleValues(entries);
    const auto add = [&](const Entry& entry) { m_points.push_back({entry, entry.total.approximate()}); };
    m_points.reserve(entries.size() + 2);
    if (first)
        add(*first);
    for (std::size_t index = 0; index < entries.size(); ++index)
        if (index + 1 == entries.size() || entries[index + 1].day != entries[index].day)
            add(entries[index]);
    if (last)
        add(*last);
    if (!m_points.empty() && quantity() == MainQuantity::Units)
        findRestarts(entries);
    link();
}

void Course::findRestarts(const Entries& entries)
{
    constexpr Days LongestProof{35};
    std::map<std::chrono::month_day, bool> habits;
    std::vector<Point*> open;
    for (std::size_t index = 0; index < m_points.size(); ++index) {
        Point& due = m_points[index];
        if (due.reading.source != Source::Stored || due.amount == 0)
            continue;
        const Point* next = index + 1 < m_points.size() ? &m_points[index + 1] : nullptr;
        // With a fast clock it starts again before our midnight.
        const bool hasFallenThatDay = std::ranges::any_of(entries, [&](const Entry& one) {
            return one.day == due.reading.day && one.source == Source::Heard && one.time >= due.reading.time &&
                   one.total.approximate() < due.amount;
        });
        due.restarts = hasFallenThatDay || (next != nullptr && next->amount < due.amount);
        if (due.restarts || (next != nullptr && next->reading.day <= due.reading.day + LongestProof))
            habits[dayOfYear(due.reading.day)] |= due.restarts;
        else
            open.push_back(&due);
    }
    // One that has a due date does not start again on its other month-ends.
    const bool hasOneDueDate = std::ranges::count_if(habits, [](const auto& habit) { return habit.second; }) == 1;
    // After a mild winter it soon passes its due value, but it does not change its ways.
    for (Point& due : m_points)
        if (due.reading.source == Source::Stored && hasOneDueDate && habits.contains(dayOfYear(due.reading.day)))
            due.restarts = habits.at(dayOfYear(due.reading.day));
    for (const Point* due : open)
        if (!hasOneDueDate && (!habits.contains(dayOfYear(due->reading.day)) || habits.at(dayOfYear(due->reading.day))))
            m_unsure.push_back(due->reading.day);
}

std::optional<std::size_t> Course::recoveryAfter(std::size_t index) const
{
    const Point& before = m_points[index];
    const Day last = m_points[index + 1].reading.day + LongestSlip;
    for (std::size_t later = index + 2; later < m_points.size() && m_points[later].reading.day <= last; ++later)
        // An allocator that has started again soon passes a small value; but not with a value of its old period.
        if (m_points[later].amount >= before.amount &&
            (quantity() != MainQuantity::Units || m_points[later].reading.source == Source::Stored))
            return later;
    return std::nullopt;
}

std::optional<Decimal> Course::wrapAfter(std::size_t index) const
{
    const Point& before = m_points[index];
    const Point& after = m_points[index + 1];
    const Decimal& top = before.reading.total;
    if (quantity() == MainQuantity::Units || after.amount < 0 || top.digits < 100'000 || top.digits >> 60 != 0)
        return std::nullopt;
    std::uint64_t counts = 1;
    while (counts <= top.digits)
        counts *= 10;
    for (const unsigned bits : {24U, 32U})
        if (top.digits >> bits == 0)
            counts = std::min(counts, std::uint64_t{1} << bits);
    const Decimal range{counts, top.exponent};

    // Plainly: what it would have counted is little of its range, or as much as it does count.
    const auto daysAfter = [&](std::size_t one) {
        return std::max<double>(
            1, static_cast<double>((m_points[one + 1].reading.day - m_points[one].reading.day).count()));
    };
    std::optional<double> mostInDay;
    for (std::size_t one = 0; one < index; ++one)
        mostInDay = std::max(mostInDay.value_or(0), (m_points[one + 1].amount - m_points[one].amount) / daysAfter(one));
    const double whole = range.approximate();
    const double most = mostInDay ? std::clamp(5 * *mostInDay * daysAfter(index), whole / 10'000, whole / 10)
                                  : whole / (counts >= 10'000'000 ? 100 : 1000);
    return whole - before.amount + after.amount <= most ? std::optional(range) : std::nullopt;
}

void Course::link()
{
    int stretches = 0;
    for (std::size_t index = 0; index + 1 < m_points.size(); ++index) {
        const Point before = m_points[index];
        const auto goOn = [&](std::size_t next) -> Point& {
            return m_points[next] = {m_points[next].reading, m_points[next].amount, before.carried,
                                     before.stretch,         before.wraps,          before.falls,
                                     m_points[next].restarts};
        };
        const auto breakOff = [&](Point& point, int falls) {
            point.stretch = ++stretches;
            point.falls += falls;
        };
        const auto carry = [&](Point& point, const Decimal& more) {
            const auto sum = before.carried.plus(more);
            sum ? void(point.carried = *sum) : breakOff(point, 1);
        };
        Point& after = goOn(index + 1);
        if (before.restarts) {
            carry(after, before.reading.total);
        } else if (after.reading.counts != before.reading.counts ||
                   std::ranges::count(m_unsure, before.reading.day) > 0) {
            breakOff(after, 0);
        } else if (after.amount >= before.amount || isSlight(before, after)) {
            continue;
        } else if (const auto recovery = recoveryAfter(index)) {
            for (++index; index < *recovery; ++index)
                breakOff(goOn(index), 1);
            goOn(index--);
        } else if (const auto range = wrapAfter(index)) {
            carry(after, *range);
            ++after.wraps;
        } else {
            breakOff(after, 1);
        }
    }
}

std::optional<Course::Closing> Course::closing(Day day, Days within) const
{
    const auto later = std::ranges::upper_bound(m_points, day, {}, [](const Point& one) { return one.reading.day; });
    const Point* before =
        later != m_points.begin() && day - (later - 1)->reading.day <= within ? &*(later - 1) : nullptr;
    const Point* after = later != m_points.end() && later->reading.day - day <= within ? &*later : nullptr;
    if (before != nullptr && (after == nullptr || day - before->reading.day <= after->reading.day - day))
        return Closing{before, before->restarts && before->reading.day < day};
    return after != nullptr ? std::optional(Closing{after}) : std::nullopt;
}

std::optional<Course::Closing> Course::opening(Day dayBefore, Days within) const
{
    std::optional<Closing> found = closing(dayBefore, within);
    if (found)
        found->isZero = found->point->restarts && found->point->reading.day <= dayBefore;
    return found;
}

Course::Use Course::between(const std::optional<Closing>& start, const std::optional<Closing>& end)
{
    if (!start || !end)
        return {{}, start ? Note::NoEnd : Note::NoStart};
    const Point& first = *start->point;
    const Point& last = *end->point;
    if (first.stretch != last.stretch)
        return {{}, first.falls != last.falls || first.falls > 0 ? Note::WentBack : Note::NoStart};
    const auto risen = last.reading.total.minus(first.reading.total);
    const auto carried = last.carried.minus(first.carried);
    const auto used = !risen || !carried ? std::nullopt : carried->digits == 0 ? risen : risen->plus(*carried);
    if (!used || used->isNegative)
        return {{}, Note::WentBack};
    return {used, first.wraps != last.wraps ? Note::Wrapped : Note::None};
}

} // namespace bridge::meterdb

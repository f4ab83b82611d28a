#pragma once

#include "meterdb/serving/serving.h"

#include <functional>
#include <map>
#include <set>

namespace bridge::meterdb {

/// The last total that a meter sent on one day of the local calendar.
struct DayTotal {
    Address meter;
    Date day;
    CalendarTime receivedAt;
    wmbus::MainValue total;
    /// It did not come from a file, and the clock is not in doubt.
    bool isLive = false;

    /// A stored time that is later than a live one was written under a clock that has since been put back.
    bool replaces(const DayTotal& stored) const { return isLive || receivedAt >= stored.receivedAt; }
};

/// What the clocks tell of the past; nothing, where they are not set.
struct Calendar {
    std::function<std::optional<CalendarTime>(Instant)> timeOf;
    std::function<std::optional<Date>(CalendarTime)> dayOf;
    Instant liveSince;
};

/// Of the kept telegrams, however old. Nothing for a sensor, and where the clock cannot vouch for the day.
std::optional<DayTotal> latestTotalOf(const Meter& meter, const Calendar& calendar);
/// What was used on `day`. Nothing after a gap, and when an allocator has started again from 0.
std::optional<wmbus::Decimal> consumptionOn(const DayTotal& day, const DayTotal& before);

/// What is to become of the history, in the order of these members.
struct HistoryUpdate {
    bool erasesAll = false;
    std::set<Address> erased;
    std::map<std::pair<Address, Date>, DayTotal> totals;

    void add(const DayTotal& total) { totals.insert_or_assign({total.meter, total.day}, total); }
    void erase(const Address& meter);
    void append(const HistoryUpdate& later);
    bool isEmpty() const { return !erasesAll && erased.empty() && totals.empty(); }
};

} // namespace bridge::meterdb

#pragma once

#include "wmbus/records/dates.h"
#include "wmbus/values/main_values.h"

/// The totals that a meter has stored with a date, and the clock that it dates them by.
namespace bridge::wmbus {

struct DatedTotal {
    MainValue total;
    Date day;
    /// Else it was stored at some hour of that day.
    bool closesDay = true;
};

/// What the meter's clock showed when it took its values.
std::optional<DayAndTime> ownClockIn(const MeterMessage& message);

/// Earlier states of the registers that the meter's `present` values come from. Only those with a certain date.
std::vector<DatedTotal> datedTotalsIn(const MeterMessage& message, std::span<const PickedValue> present);

} // namespace bridge::wmbus

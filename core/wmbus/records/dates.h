#pragma once

#include "base/bytes.h"
#include "base/time.h"

namespace bridge::wmbus {

/// Type G of EN 13757-3.
std::uint16_t encodeDate(Date date);

/// Nothing for a day that the calendar does not have.
std::optional<Date> decodeDate(ByteView typeG);

/// By a meter's own clock.
struct DayAndTime {
    Date date;
    std::optional<std::chrono::seconds> timeOfDay = {};
};
/// Of types G, F and I; nothing for one that the meter marks as not valid.
std::optional<DayAndTime> decodeTimePoint(ByteView value);
/// Of types F and I, whatever their day is.
std::optional<std::chrono::seconds> timeOfDayIn(ByteView value);

/// The day of types G, F and I; nothing for one that the meter marks as not valid.
std::optional<Date> dayOfTimePoint(ByteView value);
/// The day and month of one of types G, F and I whose year says "every year".
std::optional<std::chrono::month_day> yearlyDayOf(ByteView value);
/// Types G (2 bytes), J (3), F (4) and I (6) in ISO order; nothing for another size.
std::optional<std::string> describeTimePoint(ByteView value);

} // namespace bridge::wmbus

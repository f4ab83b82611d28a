#pragma once

#include "base/time.h"

/// The one time zone of this process, for any thread. Until another is chosen, it is the system's.
namespace bridge::app {

/// Empty for the system's, which also stands in for a name that the system does not know.
void useTimeZone(const std::string& name);
/// The one that was chosen, if it is in use.
std::string chosenTimeZone();
std::string systemTimeZone();

std::chrono::local_seconds localTime(CalendarTime time);
/// Nothing for a time that only an unset clock shows.
std::optional<Date> localDate(CalendarTime time);
CalendarTime lastSecondOf(Date day);
/// ISO 8601, in local time with its offset.
std::string isoText(CalendarTime time);
using bridge::isoText;

} // namespace bridge::app

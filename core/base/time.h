#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace bridge {

using namespace std::chrono_literals;

using Duration = std::chrono::microseconds;
using Minutes = std::chrono::minutes;

/// The appliance's own time line. It never steps, and carries on across restarts. It has no now():
/// protocol code is handed the time.
struct ApplianceClock {
    using duration = Duration;
};
using Instant = std::chrono::time_point<ApplianceClock>;
using Deadline = std::optional<Instant>;
using Date = std::chrono::year_month_day;
using CalendarTime = std::chrono::sys_seconds;

inline Deadline earliest(Deadline first, Deadline second)
{
    return first && (!second || *first < *second) ? first : second;
}

inline bool isDue(Deadline deadline, Instant now)
{
    return deadline && *deadline <= now;
}

/// A board without a battery starts in 1970, or on the day that its system was built.
inline bool showsASetClock(std::chrono::sys_time<Duration> time)
{
    return time >= std::chrono::sys_days(std::chrono::year(2025) / 1 / 1);
}

/// YYYY-MM-DD.
std::string isoText(Date date);
std::optional<Date> parseIsoDate(std::string_view text);

/// "40 s", "12 min", "5 h" or "3 d".
std::string describeAge(Duration age);

struct BaudRate {
    int bitsPerSecond = 2400;

    Duration bitTimes(std::size_t bits) const
    {
        return Duration((static_cast<Duration::rep>(bits) * 1'000'000 + bitsPerSecond - 1) / bitsPerSecond);
    }
    /// Wired M-Bus sends eleven bits for a byte.
    Duration byteTimes(std::size_t bytes) const { return bitTimes(11 * bytes); }
    bool operator==(const BaudRate&) const = default;
};

} // namespace bridge

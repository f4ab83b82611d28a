#include "app/system/time_zone.h"

#include <QTimeZone>
#include <ctime>
#include <fmt/core.h>
#include <mutex>

namespace bridge::app {
namespace {

struct ChosenZone {
    std::mutex mutex;
    std::string name;
    std::optional<QTimeZone> zone;
};

ChosenZone& chosenZone()
{
    static ChosenZone chosen;
    return chosen;
}

std::chrono::seconds offsetAt(CalendarTime time)
{
    const std::time_t seconds = time.time_since_epoch().count();
    if (const std::scoped_lock lock(chosenZone().mutex); chosenZone().zone)
        return std::chrono::seconds(chosenZone().zone->offsetFromUtc(QDateTime::fromSecsSinceEpoch(seconds, Qt::UTC)));
    std::tm local{};
    ::localtime_r(&seconds, &local);
    return std::chrono::seconds(local.tm_gmtoff);
}

} // namespace

void useTimeZone(const std::string& name)
{
    ChosenZone& chosen = chosenZone();
    const std::scoped_lock lock(chosen.mutex);
    if (std::exchange(chosen.name, name) == name)
        return;
    if (!chosen.zone.emplace(QByteArray::fromStdString(name)).isValid() || name.empty())
        chosen.zone.reset();
}

std::string chosenTimeZone()
{
    const std::scoped_lock lock(chosenZone().mutex);
    return chosenZone().zone ? chosenZone().name : "";
}

std::string systemTimeZone()
{
    static const std::string Name = QTimeZone::systemTimeZoneId().toStdString();
    return Name;
}

std::chrono::local_seconds localTime(CalendarTime time)
{
    return std::chrono::local_seconds(time.time_since_epoch() + offsetAt(time));
}

std::optional<Date> localDate(CalendarTime time)
{
    return showsASetClock(time) ? std::optional(Date(std::chrono::floor<std::chrono::days>(localTime(time))))
                                : std::nullopt;
}

CalendarTime lastSecondOf(Date day)
{
    const CalendarTime inUtc = std::chrono::sys_days(day) + 24h - 1s;
    return inUtc - offsetAt(inUtc - offsetAt(inUtc));
}

std::string isoText(CalendarTime time)
{
    const std::chrono::seconds offset = offsetAt(time);
    const auto day = std::chrono::floor<std::chrono::days>(time + offset);
    const std::chrono::hh_mm_ss clock(time + offset - day);
    const auto minutes = abs(offset) / 1min;
    return fmt::format("{}T{:02}:{:02}:{:02}{}{:02}:{:02}", isoText(Date(day)), clock.hours().count(),
                       clock.minutes().count(), clock.seconds().count(), offset < 0s ? '-' : '+', minutes / 60,
                       minutes % 60);
}

} // namespace bridge::app

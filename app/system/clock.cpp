#include "app/system/clock.h"

#include "base/files.h"
#include "base/text.h"

#include <QDateTime>
#include <ctime>

namespace bridge::app {
namespace {

Duration readClock(clockid_t clock)
{
    timespec time{};
    clock_gettime(clock, &time);
    return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec / 1000);
}

} // namespace

std::optional<Date> localDate(CalendarTime time)
{
    const std::time_t seconds = time.time_since_epoch().count();
    std::tm local{};
    if (!showsASetClock(time) || localtime_r(&seconds, &local) == nullptr)
        return std::nullopt;
    return std::chrono::year(local.tm_year + 1900) / (local.tm_mon + 1) / local.tm_mday;
}

std::string isoText(CalendarTime time)
{
    const std::time_t seconds = time.time_since_epoch().count();
    std::tm local{};
    ::localtime_r(&seconds, &local);
    const long offset = std::abs(local.tm_gmtoff) / 60;
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}{:02}:{:02}", local.tm_year + 1900, local.tm_mon + 1,
                       local.tm_mday, local.tm_hour, local.tm_min, local.tm_sec, local.tm_gmtoff < 0 ? '-' : '+',
                       offset / 60, offset % 60);
}

Clock::Clock() : m_uptimeAtStart(readClock(CLOCK_BOOTTIME))
{
    if (const auto id = readFile("/proc/sys/kernel/random/boot_id", 100))
        m_bootId = trimmed(asText(*id));
}

Instant Clock::now()
{
    m_last = std::max(m_last + 1us, m_start + (readClock(CLOCK_BOOTTIME) - m_uptimeAtStart));
    return m_last;
}

meterdb::Moment Clock::moment()
{
    const Instant at = now();
    if (!m_todayExpires || at >= *m_todayExpires) {
        // Until the next whole second, so that the day ends at midnight and not up to a second later.
        const Duration calendar = readClock(CLOCK_REALTIME);
        m_today = localDate(CalendarTime(std::chrono::floor<std::chrono::seconds>(calendar)));
        m_todayExpires = at + 1s - calendar % 1s;
    }
    return {at, m_today};
}

meterdb::ClockMark Clock::mark()
{
    return {now(), std::chrono::sys_time<Duration>(readClock(CLOCK_REALTIME)), m_bootId, readClock(CLOCK_BOOTTIME)};
}

std::optional<CalendarTime> Clock::calendarTimeOf(Instant past)
{
    const auto inDoubt = doubt();
    const meterdb::ClockMark known = inDoubt && past <= inDoubt->until ? inDoubt->anchor : mark();
    if (!known.calendarIsSet())
        return std::nullopt;
    return std::chrono::floor<std::chrono::seconds>(known.calendar - (known.at - past));
}

void Clock::resumeFrom(const meterdb::SavedClock& saved)
{
    const meterdb::ClockMark present = mark();
    m_downtime.emplace(saved, present);
    m_uptimeAtStart = present.sinceBoot;
    m_last = m_start = m_downtime->start();
}

Duration untilMidnight()
{
    const QDateTime now = QDateTime::currentDateTime();
    return std::chrono::milliseconds(now.msecsTo(now.date().addDays(1).startOfDay()));
}

} // namespace bridge::app

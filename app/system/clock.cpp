#include "app/system/clock.h"

#include "base/files.h"
#include "base/text.h"

#include <algorithm>
#include <ctime>
#include <sys/timex.h>
#include <unistd.h>

namespace bridge::app {
namespace {

static_assert(sizeof(std::time_t) >= 8,
              "from January 2038 on, this system could neither tell the time nor open a file");

Duration readClock(clockid_t clock)
{
    timespec time{};
    clock_gettime(clock, &time);
    return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec / 1000);
}

/// Such a board starts at a plausible date that is wrong. A virtual machine or a container has its host's clock.
bool isBoardWithoutClock()
{
    const auto exists = [](const char* path) { return ::access(path, F_OK) == 0; };
    constexpr std::array SignsOfHost{"/sys/firmware/devicetree/base/hypervisor", "/run/systemd/container",
                                     "/run/.containerenv", "/.dockerenv"};
    if (!exists("/sys/firmware/devicetree/base") || std::ranges::any_of(SignsOfHost, exists))
        return false;
    // One without its battery shows 1970 or 2000.
    const auto shown = readFile("/sys/class/rtc/rtc0/since_epoch", 4096);
    const auto seconds = shown ? parseInteger(trimmed(asText(*shown))) : std::nullopt;
    return !showsASetClock(CalendarTime(std::chrono::seconds(seconds.value_or(0))));
}

} // namespace

using meterdb::ClockBasis;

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
        m_second = momentAt(at, CalendarTime(std::chrono::floor<std::chrono::seconds>(calendar)));
        m_todayExpires = at + 1s - calendar % 1s;
    }
    return {at, m_second.date, m_second.calendar};
}

meterdb::Moment Clock::momentOf(Instant past)
{
    return momentAt(past, std::chrono::floor<std::chrono::seconds>(systemCalendar() - (now() - past)));
}

meterdb::Moment Clock::momentAt(Instant at, CalendarTime calendar) const
{
    return isBelieved() ? meterdb::Moment{at, localDate(calendar), calendar} : meterdb::Moment{at};
}

std::chrono::sys_time<Duration> Clock::systemCalendar()
{
    return std::chrono::sys_time<Duration>(readClock(CLOCK_REALTIME));
}

Result<> Clock::setCalendar(CalendarTime time)
{
    if (!showsASetClock(time) || time >= std::chrono::sys_days(std::chrono::year(2100) / 1 / 1))
        return failure("it cannot be {} now", isoText(Date(std::chrono::floor<std::chrono::days>(time))));
    const timespec value{time.time_since_epoch() / 1s, 0};
    return ::clock_settime(CLOCK_REALTIME, &value) == 0 ? Result<>()
                                                        : failure("the clock cannot be set: {}", systemError());
}

bool Clock::follow(const config::Settings& settings)
{
    static const bool LacksClock = isBoardWithoutClock();
    const auto before = std::pair(chosenTimeZone(), m_needsProof);
    useTimeZone(settings.timeZone());
    m_needsProof = settings.clockTrust() == config::ClockTrust::Auto
                       ? LacksClock
                       : settings.clockTrust() == config::ClockTrust::Confirmed;
    m_todayExpires.reset();
    return before != std::pair(chosenTimeZone(), m_needsProof);
}

ClockBasis Clock::basis() const
{
    if (!showsASetClock(systemCalendar()))
        return ClockBasis::Unset;
    if (m_isContradicted && m_proof != ClockBasis::Person)
        return ClockBasis::Contradicted;
    return m_needsProof || m_proof != ClockBasis::Unconfirmed ? m_proof : ClockBasis::System;
}

bool Clock::isBelieved() const
{
    return basis() != ClockBasis::Unconfirmed && basis() < ClockBasis::Unset;
}

void Clock::confirm(ClockBasis proof)
{
    m_proof = proof;
    m_todayExpires.reset();
}

void Clock::lookForNetworkTime()
{
    timex kernel{};
    if (const int state = ::ntp_adjtime(&kernel); state >= 0 && state != TIME_ERROR && m_proof != ClockBasis::Person)
        confirm(ClockBasis::Network);
}

void Clock::setContradicted(bool byMeters)
{
    m_isContradicted = byMeters;
    m_todayExpires.reset();
}

meterdb::ClockMark Clock::mark()
{
    const Duration sinceBoot = readClock(CLOCK_BOOTTIME);
    const bool awaitsProof = m_needsProof && m_proof == ClockBasis::Unconfirmed;
    return {now(), awaitsProof ? std::chrono::sys_time<Duration>(sinceBoot) : systemCalendar(), m_bootId, sinceBoot};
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
    if (!m_bootId.empty() && saved.mark.bootId == m_bootId && saved.proof < ClockBasis::System &&
        m_proof == ClockBasis::Unconfirmed)
        confirm(saved.proof);
    const meterdb::ClockMark present = mark();
    m_downtime.emplace(saved, present);
    m_uptimeAtStart = present.sinceBoot;
    m_last = m_start = m_downtime->start();
}

} // namespace bridge::app

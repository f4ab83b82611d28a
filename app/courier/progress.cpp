#include "app/courier/progress.h"

namespace bridge::app {

using meterdb::Day;
using meterdb::Days;
using meterdb::Period;

ScheduleProgress::ScheduleProgress(const Schedule& schedule, std::string_view text)
{
    const auto words = split(trimmed(text), ' ');
    if (words.size() != 4 || words[0] != schedule.text("every"))
        return;
    m_next = parseIsoDate(words[1]);
    m_again = parseIsoDate(words[2]);
    m_isAgainDue = m_again && words[3] == "due";
}

std::string ScheduleProgress::text(const Schedule& schedule) const
{
    const auto spell = [](std::optional<Day> day) { return day ? isoText(Date(*day)) : "-"; };
    return fmt::format("{} {} {} {}\n", schedule.text("every"), spell(m_next), spell(m_again),
                       m_isAgainDue ? "due" : "-");
}

void ScheduleProgress::follow(const Schedule& schedule, const Period& open, Day oldestKept)
{
    // A longer absence is more likely a wrong clock; that period then fails, and says so.
    constexpr Days LongestAbsence{700};
    m_next = m_next.value_or(open.from);
    if (*m_next + LongestAbsence > open.from)
        m_next = std::max(*m_next, schedule.periodOf(oldestKept).from);
    m_isAgainDue =
        m_again && *m_again < open.from && (m_isAgainDue || schedule.periodOf(*m_again).to + Days(1) == open.from);
    if (!m_isAgainDue)
        m_again = open.from < *m_next ? std::optional(open.from) : std::nullopt;
}

std::optional<Period> ScheduleProgress::next(const Schedule& schedule) const
{
    return m_next ? std::optional(schedule.periodOf(m_again.value_or(*m_next))) : std::nullopt;
}

void ScheduleProgress::noteDelivered(const Period& period)
{
    if (m_again == period.from) {
        m_again.reset();
        m_isAgainDue = false;
    } else if (m_next == period.from) {
        m_next = period.to + Days(1);
    }
}

} // namespace bridge::app

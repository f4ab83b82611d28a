#pragma once

#include "app/operations/schedule.h"

namespace bridge::app {

/// How far a schedule has come. It outlasts a restart, and a clock that is wrong for a while.
class ScheduleProgress {
public:
    ScheduleProgress() = default;
    /// A text of another kind of period, or none, gives one that has not begun.
    ScheduleProgress(const Schedule& schedule, std::string_view text);
    std::string text(const Schedule& schedule) const;

    /// `open` is the first period that is not due.
    void follow(const Schedule& schedule, const meterdb::Period& open, meterdb::Day oldestKept);
    /// The one to be delivered next, due or not; nothing before `follow`.
    std::optional<meterdb::Period> next(const Schedule& schedule) const;
    void noteDelivered(const meterdb::Period& period);

    bool operator==(const ScheduleProgress&) const = default;

private:
    /// The first day that was never delivered.
    std::optional<meterdb::Day> m_next;
    /// The start of a period that was seen open after its delivery. If its end is then seen too, the clock was ahead
    /// at the delivery, and it goes again. If the clock leaps on instead, it was behind.
    std::optional<meterdb::Day> m_again;
    bool m_isAgainDue = false;
};

} // namespace bridge::app

#pragma once

#include "app/appliance/stored_receiver.h"
#include "meterdb/state/meter_clocks.h"

namespace bridge::app {

/// Watches the calendar: for midnight, for a step, and for reasons to believe it or not.
class CalendarKeeper {
public:
    /// `onChange`: ages and times of reception may have moved.
    CalendarKeeper(StoredReceiver& stored, std::function<void()> onChange);

    void noteHearing(const meterdb::Hearing& hearing);
    void review();
    void reviewSoon() { m_alarm.set(m_clock.now()); }
    /// A person says that it is right, whatever the meters say.
    void confirm();
    /// The day that most meters' clocks show.
    std::optional<Date> metersDate() const { return m_meters.today(m_clock.now()); }

private:
    void followStep(Instant now);
    void followChange();

    StoredReceiver& m_stored;
    Clock& m_clock;
    std::function<void()> m_onChange;
    meterdb::MeterClocks m_meters;
    /// From the appliance's time line to the calendar.
    Duration m_offset;
    Instant m_steadySince;
    bool m_wasSet = false;
    bool m_wasBelieved;
    std::optional<Date> m_today;
    CalendarWatch m_watch;
    Alarm m_alarm;
};

} // namespace bridge::app

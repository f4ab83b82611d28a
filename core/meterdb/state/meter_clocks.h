#pragma once

#include "meterdb/meters/meter.h"

#include <map>

namespace bridge::meterdb {

/// What a sample of the meters say that the time is.
class MeterClocks {
public:
    using LocalTime = std::chrono::local_seconds;
    enum class Opinion {
        Silent,
        /// Most are within an hour and a half of the calendar, which allows for winter time.
        Confirm,
        /// Most, and at least three, are more than a day off, and agree among themselves. Clocks that were never set
        /// don't.
        Contradict,
    };

    /// Most telegrams need no look.
    bool wants(const Address& meter, Instant now) const;
    void note(const Address& meter, const Reading& reading);
    Opinion judge(LocalTime calendar, Instant now) const;
    /// By most of them.
    std::optional<Date> today(Instant now) const;

private:
    struct Sample {
        Instant at;
        /// Nothing for a meter without a clock.
        std::optional<LocalTime> shown;
        bool hasTimeOfDay = false;
    };
    std::vector<Sample> movedTo(Instant now) const;

    std::map<Address, Sample> m_samples;
    Instant m_lastNoted;
};

} // namespace bridge::meterdb

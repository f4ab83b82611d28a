#pragma once

#include "base/time.h"

#include <vector>

namespace bridge::meterdb {

/// Ties the appliance's time line to the machine's clocks, so that the next start can tell how long it was down.
struct ClockMark {
    Instant at;
    std::chrono::sys_time<Duration> calendar;
    std::string bootId;
    Duration sinceBoot{};

    bool calendarIsSet() const { return showsASetClock(calendar); }
    /// Zero after a reboot.
    Duration uptimeUntil(const ClockMark& later) const;
    /// The time that has certainly or probably passed until `later`. Never negative, whatever the calendar did.
    Duration timeUntil(const ClockMark& later) const;
    /// Otherwise `timeUntil` is only the least that it can be.
    bool canTellTimeUntil(const ClockMark& later) const;
};

/// Why the calendar is believed, or is not. The values are in the store.
enum class ClockBasis : std::uint8_t {
    Unconfirmed,
    Network,
    WasSet,
    Person,
    Meters,
    System,
    Unset,
    Contradicted,
    Count
};
std::string_view nameOf(ClockBasis basis);

/// The clocks at a save.
struct SavedClock {
    /// What was heard until `until` has an age that the calendar cannot tell before it has passed `anchor`.
    struct Doubt {
        Instant until;
        ClockMark anchor;
    };

    ClockMark mark;
    std::optional<Doubt> doubt = {};
    /// It holds until the next boot.
    ClockBasis proof = ClockBasis::Unconfirmed;
};

/// How long the appliance was down before this start, as far as the clocks have shown it.
class Downtime {
public:
    /// Of `present`, only the machine's clocks are read.
    Downtime(const SavedClock& saved, const ClockMark& present);

    /// Where the time line goes on.
    Instant start() const { return m_start; }
    std::optional<SavedClock::Doubt> doubt() const;

    /// What was heard until `until` is older than it seemed, by `more`.
    struct Correction {
        Duration more;
        Instant until;
    };
    /// To be called when the calendar may have changed. The corrections apply in their order.
    std::vector<Correction> follow(const ClockMark& present);

private:
    /// Readings whose age is measured from one mark.
    struct Group {
        SavedClock::Doubt span;
        bool ageIsKnown = false;
    };

    Instant m_start;
    /// Those of the last run; then perhaps older ones that were in doubt all through it.
    std::vector<Group> m_groups;
};

} // namespace bridge::meterdb

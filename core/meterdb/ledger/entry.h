#pragma once

#include "meterdb/meters/meter.h"

/// What the ledger holds: readings of a day, and marks of who a meter was.
namespace bridge::meterdb {

using Day = std::chrono::sys_days;
using Days = std::chrono::days;
using Month = std::chrono::year_month;

inline Month monthOf(Day day)
{
    return Date(day).year() / Date(day).month();
}

/// Of one day, a higher one is the better. The values are in the ledger.
enum class Source : Byte { StoredDuringDay, Heard, Stored, Typed };
std::string_view nameOf(Source source);

/// One total on one day.
struct Entry {
    Day day;
    Source source = Source::Heard;
    wmbus::MainQuantity quantity{};
    /// What an input counts.
    std::optional<wmbus::MainQuantity> counts;
    wmbus::Decimal total;
    /// When it was taken; for a stored one, when it was first heard.
    CalendarTime time = {};
    /// Not 0, if the clock had been put back, and went through this day once more.
    Byte detour = 0;

    wmbus::MainValue value() const { return {quantity, total, counts}; }
    bool operator==(const Entry&) const = default;
};
using Entries = std::vector<Entry>;

/// Keeps the better of two for one day, source and quantity. `entries` are in that order. False, if nothing changes.
bool merge(Entries& entries, const Entry& entry);

/// An event in a meter's life.
struct Mark {
    /// The values are in the ledger. `Listed` is only noted of a meter that has sent no total.
    /// `Mistyped` says that it never had the place that it held. `Renamed` has the name before, and is only kept where
    /// a deleted device of its id had that name too.
    enum class Kind : Byte { Listed, Fitted, Removed, Deleted, Mistyped, Renamed };

    Kind kind = Kind::Listed;
    /// Of a meter that was only expected, just the id.
    Address meter;
    /// Their order, and what tells two apart when ledgers are joined.
    std::chrono::sys_time<Duration> notedAt = {};
    /// If the clock cannot tell it, the last day that it could.
    Day day = {};
    std::string name = {};
    /// The meter that it replaced.
    std::optional<MeterId> predecessor = {};
    /// What the installer read off the dial.
    std::optional<wmbus::Decimal> typed = {};
    /// The latest totals at the moment of an exchange.
    Entries totals = {};
    /// It amends the mark of the same exchange; its day, only if `statesDay`.
    bool corrects = false;
    bool statesDay = false;
    /// It was named in full, or its own key had opened it.
    bool wasConfirmed = false;
    /// It takes back the mark of the same exchange. To erase that would not do, for a backup could bring it again.
    bool undoes = false;

    void amend(const Mark& correction);
};

/// A meter that has not been heard is in the ledger by its id alone.
inline bool isOnlyId(const Address& meter)
{
    return meter == Address{meter.id};
}

/// The marks of one id, in their order, as corrections and undos leave them.
std::vector<Mark> settled(const std::vector<Mark>& marks);

} // namespace bridge::meterdb

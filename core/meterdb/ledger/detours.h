#pragma once

#include "meterdb/ledger/entry.h"

namespace bridge::meterdb {

/// The days that the clock went through a second time. Nobody can tell at once which of the two passes had the wrong
/// date, so the ledger keeps both.
struct Detours {
    struct Detour {
        Byte number = 0;
        Date first;
        Date last;
        /// Where the clock had been before.
        Date horizon;
        bool operator==(const Detour&) const = default;
    };

    std::optional<Date> lastDay;
    std::vector<Detour> latest;

    void follow(Date today);
    /// For a reading that is recorded now; 0 outside of any.
    Byte numberOn(Date day) const;
    bool operator==(const Detours&) const = default;
};

/// Leaves one pass of one quantity's entries: the one that has more days, or else the first. A short second
/// pass must also fit the totals around it.
void choosePass(Entries& entries);

} // namespace bridge::meterdb

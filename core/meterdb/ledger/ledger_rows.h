#pragma once

#include "meterdb/ledger/detours.h"
#include "meterdb/store/row.h"

/// The ledger's rows are sealed like the store's, so the same bytes serve in its file and in a backup. What reads one
/// throws `StoreError` if it is impossible.
namespace bridge::meterdb {

/// Where a row stands in the file. By month first, so that a night's totals are written as one run of pages.
struct LedgerKey {
    /// Since the year 0; and 0 for what is no reading.
    std::int64_t month = 0;
    std::int64_t meter = 0;
    /// The quantity, or a mark's time.
    std::int64_t part = 0;

    static std::int64_t numberOf(Month month);
    static std::int64_t numberOf(const Address& meter) { return static_cast<std::int64_t>(meter.packed()); }
    /// Nothing for a row that is not the ledger's.
    static std::optional<LedgerKey> of(const Row& row);
    auto operator<=>(const LedgerKey&) const = default;
};

/// Of one month and quantity.
Bytes sealDays(const Address& meter, std::span<const Entry> entries);
Entries daysIn(const Row& row);
Bytes sealMark(const Mark& mark);
Mark markIn(const Row& row);
Bytes sealDetours(const Detours& detours);
Detours detoursIn(const Row& row);

} // namespace bridge::meterdb

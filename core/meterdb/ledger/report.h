#pragma once

#include "meterdb/ledger/stay.h"

namespace bridge::meterdb {

/// Days from the first to the last, both included.
struct Period {
    Day from;
    Day to;
};

struct ReportPlan {
    enum class Step { Whole, Monthly, Daily };

    Period whole;
    Step step = Step::Whole;
    /// How far a closing reading may lie from its day.
    Days within{3};
    /// Each meter's rows together, instead of each name's.
    bool isByMeter = false;

    std::vector<Period> periods() const;
};

/// One total of one meter in one period.
struct ReportRow {
    const Stay* stay = nullptr;
    /// Only its quantity and unit count.
    wmbus::MainValue kind;
    Period period;
    std::optional<Entry> start;
    std::optional<Entry> end;
    Course::Use use;
    /// Only by month; with what the meters before it have counted in its place.
    std::optional<wmbus::Decimal> monthBefore = {};
    std::optional<wmbus::Decimal> yearBefore = {};
    /// It is no row: the meter should have a total, and has sent none. A sum of its name is not whole.
    bool isMissing = false;
};

struct ReportSummary {
    std::uint64_t rows = 0;
    std::map<Note, std::uint64_t> incomplete;
    /// In the list, but without a total in the ledger.
    std::vector<const Stay*> withoutRows;
};

/// Numbers count by their value, so that flat 2 comes before flat 10.
std::string sortingTextOf(std::string_view name);

/// Hands over the rows of the stays that `passes`, in the order of name, then time.
ReportSummary makeReport(LedgerReader& ledger, const std::vector<Stay>& stays, const ReportPlan& plan,
                         const std::function<bool(const Stay&)>& passes,
                         const std::function<void(const ReportRow&)>& take);

} // namespace bridge::meterdb

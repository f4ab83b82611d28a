#pragma once

#include "meterdb/ledger/course.h"
#include "meterdb/meters/meter_fields.h"

namespace bridge::meterdb {

/// How far back the rules look.
constexpr Days PatternDays{125};

/// From Friday evening to Monday morning, with some to spare.
constexpr Minutes LongestRest = 72h;

struct FoundPattern {
    Pattern pattern{};
    std::string detail;
};

struct MetersPattern : FoundPattern {
    Address meter;
};

/// In the days of the total that is billed.
std::vector<FoundPattern> patternsIn(const Course& course, const Address& meter, Day today);

} // namespace bridge::meterdb

#pragma once

#include "wmbus/records/decimal.h"
#include "wmbus/values/family.h"
#include "wmbus/values/main_quantities.h"

namespace bridge::wmbus {

/// Where a family has one of the further values. Rules that name a maker put those that do not out of use.
struct ValueRule {
    MainQuantity quantity{};
    Family family;
    /// As `describeQuantity` gives them; the first record with any of them counts.
    std::vector<std::string_view> names;
    std::uint32_t tariff = 0;
    std::uint32_t subunit = 0;
    /// So many such records come before it.
    int skipped = 0;
    Basis basis = Basis::Seen;
    /// The record's own unit is not what the maker means.
    bool ignoresUnit = false;
    /// Instead of `names`, for one that is no record of its own.
    std::optional<Decimal> (*read)(const MeterMessage&) = nullptr;
};

std::span<const ValueRule> valueRules();
/// Whether the meter has a total that is no record of its own.
bool hasTotalInMakersData(const Address& meter);

} // namespace bridge::wmbus

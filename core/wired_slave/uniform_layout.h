#pragma once

#include "meterdb/serving/serving.h"

/// The same record heads at the same offsets for every meter of a medium, so that one template reads them all.
namespace bridge::wired {

struct UniformRecord {
    /// Nothing for the alarms.
    std::optional<wmbus::MainQuantity> quantity;
    Bytes head;
    /// The integer counts this power of ten of the quantity's unit.
    int exponent = 0;

    /// Of its integer.
    std::size_t size() const { return head[0] & 0x0FU; }
    /// The lowest integer, or a date that is not set.
    Bytes absent() const;
};

std::vector<const UniformRecord*> uniformRecordsOf(wmbus::MainLayout layout);
/// Without an end mark.
Bytes uniformRecords(const meterdb::MainValues& main, wmbus::AlarmSet alarms);

/// For a master. If these are a uniform layout's records, it takes out those that are no values, and gives the alarms.
std::optional<wmbus::AlarmSet> takeUniformMarks(wmbus::RecordList& list);

} // namespace bridge::wired

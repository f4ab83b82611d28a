#pragma once

#include "base/address.h"
#include "wmbus/records/measurement.h"

namespace bridge::wmbus {

/// The answer of an old wired meter, with CI 73: two counters, and no manufacturer or version.
struct FixedStructure {
    MeterId id;
    Byte medium = 0;
    /// Without its two lowest bits, which here say how the counters are coded.
    Byte status = 0;
    std::vector<Measurement> counters;
};

/// Nothing, unless there are exactly its 16 bytes.
std::optional<FixedStructure> readFixedStructure(ByteView data);

} // namespace bridge::wmbus

#pragma once

#include "wmbus/records/measurement.h"
#include "wmbus/records/quantities.h"

namespace bridge::wmbus {

struct ProfileBase {
    std::optional<Decimal> value;
    /// The bytes of a date, or of a date and time; empty if there is none.
    ByteView time;
};

/// `bytes` run from the control byte on. Nothing, if they are no compact profile that we can read.
std::optional<Series> readProfile(ByteView bytes, const Quantity& quantity, const ProfileBase& base);

} // namespace bridge::wmbus

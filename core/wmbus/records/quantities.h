#pragma once

#include "base/bytes.h"

namespace bridge::wmbus {

/// What a record's VIF and VIFEs say its value means.
struct Quantity {
    enum class Kind { Number, Unsigned, Digits, Identification, Flags, TimePoint, Opaque };
    /// In which direction of time a compact profile runs.
    enum class Profile { Forward, Backward };

    std::string name;
    std::string unit;
    /// The power of ten that takes the raw number to `unit`.
    int exponent = 0;
    Kind kind = Kind::Number;
    /// The meter itself marks the value as faulty.
    bool faulty = false;
    std::optional<Profile> profile = {};
};

/// A code that we do not know makes the value `Opaque`: a number with a guessed unit would mislead.
Quantity describeQuantity(ByteView vifAndExtensions);

} // namespace bridge::wmbus

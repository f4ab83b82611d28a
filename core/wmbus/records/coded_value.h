#pragma once

#include "wmbus/records/decimal.h"
#include "wmbus/records/records.h"

namespace bridge::wmbus {

/// A value's bytes, and how its DIF or length byte says to read them.
struct CodedValue {
    enum class Coding { Absent, Binary, Real, Bcd, NegativeBcd, Text };

    Coding coding;
    ByteView bytes;

    static CodedValue of(Byte dif, ByteView value);
    /// Nothing for the standard's marks of "no valid value", and for what is no number of up to eight bytes.
    std::optional<Decimal> number(int exponent, bool isSigned) const;
    std::string highByteFirst() const;
};

} // namespace bridge::wmbus

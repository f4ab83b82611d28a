#pragma once

#include "wmbus/records/records.h"

namespace bridge::wmbus {

/// A record in words for people. The value is exact: it never passes through floating point unless it was sent so.
struct Measurement {
    enum class Function { Instantaneous, Maximum, Minimum, DuringError };

    std::string quantity;
    std::string value;
    std::string unit;
    std::uint64_t storage = 0;
    std::uint32_t tariff = 0;
    std::uint32_t subunit = 0;
    Function function = Function::Instantaneous;

    /// A present value, not a stored one or an extreme.
    bool isCurrent() const { return storage == 0 && function == Function::Instantaneous; }
    /// The quantity with all that qualifies it: "volume (storage 1, maximum)".
    std::string label() const;
    std::string valueWithUnit() const { return unit.empty() ? value : value + " " + unit; }
};

std::string_view nameOf(Measurement::Function function);

Measurement measure(const Record& record);
/// Manufacturer data comes last, in hex.
std::vector<Measurement> measure(const RecordList& list);

} // namespace bridge::wmbus

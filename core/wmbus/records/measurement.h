#pragma once

#include "wmbus/records/dates.h"
#include "wmbus/records/decimal.h"
#include "wmbus/records/records.h"

#include <variant>

namespace bridge::wmbus {

/// The values of a compact profile, in the order sent.
struct Series {
    struct Point {
        /// A date, perhaps with a time; or, without a date to start from, a distance such as "-2 months".
        std::string when;
        std::optional<Decimal> value = {};
        /// Where `when` is a date.
        std::optional<DayAndTime> at = {};
    };

    /// There is no base value to add them to, so they are the changes from one point in time to the next.
    bool areChanges = false;
    std::vector<Point> points;
};

/// What a record means.
struct Measurement {
    enum class Function { Instantaneous, Maximum, Minimum, DuringError };
    /// Words are for what is no amount: dates, identities, flags, and "invalid".
    using Value = std::variant<std::string, Decimal, Series>;

    std::string quantity;
    Value value;
    /// Empty for words.
    std::string unit;
    std::uint64_t storage = 0;
    std::uint32_t tariff = 0;
    std::uint32_t subunit = 0;
    Function function = Function::Instantaneous;

    const Decimal* number() const { return std::get_if<Decimal>(&value); }
    /// A present value, not a stored one or an extreme.
    bool isCurrent() const { return storage == 0 && function == Function::Instantaneous; }
    /// The quantity with all that qualifies it: "volume (storage 1, maximum)".
    std::string label() const;
    std::string valueText() const;
    std::string valueWithUnit() const
    {
        return unit.empty() || number() == nullptr ? valueText() : valueText() + " " + unit;
    }
};

std::string_view nameOf(Measurement::Function function);

/// A compact profile needs the records around it, so this gives its bytes.
Measurement measure(const Record& record);
/// Manufacturer data comes last, in hex.
std::vector<Measurement> measure(const RecordList& list);

} // namespace bridge::wmbus

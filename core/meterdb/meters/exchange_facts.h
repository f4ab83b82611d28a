#pragma once

#include "base/result.h"
#include "base/time.h"
#include "wmbus/records/decimal.h"

#include <map>

namespace bridge::meterdb {

/// What the installer says of an exchange. The readings are of the total that is billed.
struct ExchangeFacts {
    std::optional<Date> on;
    std::optional<wmbus::Decimal> final;
    std::optional<wmbus::Decimal> initial;

    /// Each by its name, as a user writes it, with a decimal point or comma.
    static Result<ExchangeFacts> read(const std::map<std::string, std::string, std::less<>>& given);
    bool isEmpty() const { return !on && !final && !initial; }
    bool operator==(const ExchangeFacts&) const = default;
};

} // namespace bridge::meterdb

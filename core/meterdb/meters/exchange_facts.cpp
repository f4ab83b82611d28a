#include "meterdb/meters/exchange_facts.h"

#include "base/text.h"
#include <algorithm>

namespace bridge::meterdb {

Result<ExchangeFacts> ExchangeFacts::read(const std::map<std::string, std::string, std::less<>>& given)
{
    constexpr std::size_t LongestReading = 18;
    ExchangeFacts facts;
    for (auto [name, text] : given) {
        if (name == "on") {
            facts.on = parseIsoDate(text);
            if (!facts.on)
                return failure("on: {} is no date; write it as 2026-12-31", excerpt(text));
            continue;
        }
        std::ranges::replace(text, ',', '.');
        const auto number = wmbus::Decimal::parse(text);
        if (!number || number->isNegative || text.size() > LongestReading)
            return failure("{}: {} is no reading; write it as 501.2, in m³, kWh or an allocator's units", name,
                           excerpt(given.at(name)));
        (name == "final" ? facts.final : facts.initial) = number;
    }
    return facts;
}

} // namespace bridge::meterdb

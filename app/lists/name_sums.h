#pragma once

#include "app/lists/report_columns.h"

namespace bridge::app {

/// Sums each name's meters in each period, each medium by itself.
class NameSums {
public:
    static std::vector<std::string> headings();

    explicit NameSums(std::function<void(const std::vector<TypedCell>&)> write) : m_write(std::move(write)) {}

    /// In a report's order; a missing one too.
    void add(const ReportRow& row);
    void finish();

private:
    struct Sum {
        ReportRow first;
        /// Its successor belongs to the sum, even if that calls its medium by another name.
        MeterId last;
        std::optional<wmbus::Decimal> amount;
        std::uint64_t meters = 1;
    };

    std::function<void(const std::vector<TypedCell>&)> m_write;
    std::pair<std::string, meterdb::Day> m_place;
    std::vector<Sum> m_sums;
    std::vector<ReportRow> m_missing;
};

} // namespace bridge::app

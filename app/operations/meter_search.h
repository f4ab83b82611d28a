#pragma once

#include "app/operations/meter_view.h"
#include "app/operations/options.h"

#include <QStringList>

namespace bridge::app {

/// Finds and orders the meters of a table, so that a browser need only fetch the rows in sight.
class MeterSearch {
public:
    struct RadioCount {
        std::string radio;
        std::uint64_t hears = 0;
        std::uint64_t hearsBest = 0;
        std::uint64_t hearsAlone = 0;
    };
    struct Found {
        std::uint64_t total = 0;
        std::uint64_t matching = 0;
        std::vector<meterdb::MeterHandle> meters;
        /// Of all meters.
        std::set<std::string> media;
        std::vector<RadioCount> radios;
    };

    static Result<MeterSearch> read(const Options& options);

    void take(const MeterView& meter);
    Found finish();

private:
    /// One that lacks it comes last, in both directions.
    using SortKey = std::optional<std::pair<double, std::string>>;

    SortKey keyOf(const MeterView& meter) const;
    bool fitsWords(const MeterView& meter) const;

    QStringList m_words;
    std::size_t m_show = 0;
    std::size_t m_sort = 0;
    std::string m_medium;
    std::string m_radio;
    bool m_descends = false;
    std::optional<int> m_most;
    Found m_found;
    std::map<std::string, RadioCount> m_radios;
    std::vector<std::pair<SortKey, meterdb::MeterHandle>> m_matching;
};

} // namespace bridge::app

#pragma once

#include "app/operations/report_order.h"

#include <QUrl>

namespace bridge::app {

/// A report that is made and delivered by itself.
struct Schedule {
    enum class Every { OneDay, OneWeek, OneMonth, OneYear };
    enum class Way { Folder, Sftp, Ftps, Https, Mail };
    static constexpr std::size_t Most = 16;

    /// Beside those of a report's form and filter.
    static std::span<const OptionRow> options();
    static Result<Schedule> read(const std::string& name, const Options& options);

    meterdb::Period periodOf(meterdb::Day day) const;
    Options reportFor(const meterdb::Period& period) const;
    /// The same for each try.
    std::string fileName(MeterId receiver, const meterdb::Period& period) const;
    /// Without a query, which may hold a token.
    std::string shownDestination() const;
    /// Empty if it is not given.
    std::string text(std::string_view option) const { return OptionReader(given).text(option); }

    std::string name;
    Options given;
    Every every = Every::OneMonth;
    std::chrono::hours delay{};
    Way way = Way::Folder;
    QUrl url = {};
    ReportStyle style = {};
};

} // namespace bridge::app

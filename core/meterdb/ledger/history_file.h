#pragma once

#include "meterdb/ledger/day_total.h"

#include <filesystem>

namespace bridge::meterdb {

class Database;

/// Each day's totals, in a file that nothing else depends on. Use it from one thread at a time.
class HistoryFile {
public:
    struct Span {
        std::chrono::days kept{};
        /// Nothing while the clock is not set.
        std::optional<Date> today;
        CalendarTime now;
        /// By a clock that is not in doubt.
        bool dayHasJustBegun = false;

        bool hasExpired(Date day) const
        {
            return today && std::chrono::sys_days(day) + kept < std::chrono::sys_days(*today);
        }
        bool liesAhead(CalendarTime time) const { return today && time > now + 1min; }
    };

    explicit HistoryFile(const std::filesystem::path& folder) : m_path(folder / "history.db") {}

    /// All or nothing. It also deletes what is older than the span, and checks the file once a day.
    Result<> write(const HistoryUpdate& update, const Span& span);
    /// The oldest first.
    Result<std::vector<DayTotal>> ofMeter(const Address& meter);
    Result<std::vector<DayTotal>> onDay(Date day, const std::vector<Address>& meters);
    /// Damage that was come upon since the last call, and what was done about it.
    std::optional<std::string> takeFinding() { return std::exchange(m_finding, std::nullopt); }

private:
    /// If the file turns out to be damaged, it is repaired, and `work` runs again.
    Result<> use(const std::function<void(Database&)>& work);
    void repair(const std::string& damage);
    bool exists() const;

    std::filesystem::path m_path;
    std::optional<Date> m_checkedOn;
    std::optional<std::string> m_finding;
};

} // namespace bridge::meterdb

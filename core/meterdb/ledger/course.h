#pragma once

#include "meterdb/ledger/entry.h"

namespace bridge::meterdb {

/// What a report says of a row's consumption.
enum class Note { None, Wrapped, NoStart, NoEnd, WentBack, Partial };
std::string_view nameOf(Note note);

/// One total of one meter from day to day: its closing readings, and what it counted between them.
class Course {
public:
    struct Point {
        Entry reading;
        double amount = 0;
        /// What was counted before restarts and wraps.
        wmbus::Decimal carried = {};
        /// Nothing is known of what was counted between two points of different stretches.
        int stretch = 0;
        int wraps = 0;
        /// Of the falls that nothing explains.
        int falls = 0;
        /// It is an allocator's due value, and the next day starts at 0.
        bool restarts = false;
    };
    /// A day's closing reading, perhaps that of a day nearby.
    struct Closing {
        const Point* point = nullptr;
        /// The 0 after a restart.
        bool isZero = false;

        Entry reading() const;
    };
    struct Use {
        std::optional<wmbus::Decimal> amount;
        Note note = Note::None;

        std::optional<wmbus::Decimal> whole() const { return note != Note::Partial ? amount : std::nullopt; }
    };

    /// `entries` are of one quantity, in their order. `first` and `last` are an exchange's readings, which stand before
    /// and after all others.
    Course(Entries entries, const std::optional<Entry>& first, const std::optional<Entry>& last);

    const std::vector<Point>& points() const { return m_points; }
    wmbus::MainQuantity quantity() const { return m_points.at(0).reading.quantity; }
    std::optional<Closing> closing(Day day, Days within) const;
    /// As the start of the day after.
    std::optional<Closing> opening(Day dayBefore, Days within) const;
    static Use between(const std::optional<Closing>& start, const std::optional<Closing>& end);

private:
    void findRestarts(const Entries& entries);
    void link();
    /// Where a fall after `index` is over, if it soon is.
    std::optional<std::size_t> recoveryAfter(std::size_t index) const;
    std::optional<wmbus::Decimal> wrapAfter(std::size_t index) const;

    std::vector<Point> m_points;
    /// Due values after which it may or may not have started again.
    std::vector<Day> m_unsure;
};

} // namespace bridge::meterdb

#pragma once

#include "wmbus/records/decimal.h"
#include "wmbus/values/family.h"
#include "wmbus/values/main_quantities.h"

#include <array>
#include <variant>

namespace bridge::wmbus {

struct MainValue {
    MainQuantity quantity{};
    /// A number is in the quantity's unit.
    std::variant<Decimal, Date> value;
    /// What an input counts, if it has a unit.
    std::optional<MainQuantity> counts = {};

    /// What `text` gives.
    static std::optional<MainValue> parse(MainQuantity quantity, std::string_view text);

    const Decimal* number() const { return std::get_if<Decimal>(&value); }
    std::string_view unit() const { return unitOf(counts.value_or(quantity)); }
    /// Exact, and with the meter's resolution; a date is YYYY-MM-DD.
    std::string text() const;
    /// For people, so flags are in hex.
    std::string textWithUnit() const;
    bool operator==(const MainValue&) const = default;
};

/// Of a date that names no year.
std::optional<std::chrono::month_day> recurringDayOf(ByteView timePoint, const Address& meter);

/// A bill takes the one from the other, so a gas meter's two volumes must not be mixed.
bool areComparable(Counting total, Counting due);

/// A bit for each quantity whose total, in one telegram, is not believed.
using Doubts = std::uint64_t;
static_assert(MainQuantityCount <= 64);

/// The records of one telegram that can give main values. They are views into it.
class MainRecords {
public:
    struct Candidate {
        Record record;
        /// Nothing, where the meter says that it has no valid value.
        std::optional<MainValue> value;
        /// The lower, the better: for some hours it goes before even a newer telegram's.
        std::uint64_t rank = 0;
        Counting counting = Counting::Plain;
        /// Of a due value, if the meter gives a valid one.
        std::optional<std::pair<Record, Date>> date = {};
        /// By a rule that names the meter's maker.
        bool isMakersOwn = false;
    };

    explicit MainRecords(const MeterMessage& message, Instant heardAt = {});

    Instant heardAt() const { return m_heardAt; }
    const std::optional<Candidate>& operator[](MainQuantity quantity) const
    {
        return m_candidates.at(static_cast<std::size_t>(quantity));
    }

    bool doubts(MainQuantity quantity) const { return (doubted >> static_cast<unsigned>(quantity) & 1) != 0; }

    Doubts doubted = 0;

private:
    Instant m_heardAt;
    std::array<std::optional<Candidate>, MainQuantityCount> m_candidates;
};

} // namespace bridge::wmbus

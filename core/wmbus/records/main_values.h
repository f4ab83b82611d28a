#pragma once

#include "base/time.h"
#include "wmbus/records/decimal.h"
#include "wmbus/records/main_quantities.h"
#include "wmbus/records/records.h"

#include <array>
#include <variant>

/// The one rule that picks a meter's main values from its records.
namespace bridge::wmbus {

struct MainValue {
    MainQuantity quantity{};
    /// A number is in the quantity's unit.
    std::variant<Decimal, Date> value;

    /// What `text` gives.
    static std::optional<MainValue> parse(MainQuantity quantity, std::string_view text);

    const Decimal* number() const { return std::get_if<Decimal>(&value); }
    /// Exact, and with the meter's resolution; a date is YYYY-MM-DD.
    std::string text() const;
    /// For people, so flags are in hex.
    std::string textWithUnit() const;
    bool operator==(const MainValue&) const = default;
};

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
        std::optional<Record> date = {};
    };

    explicit MainRecords(const RecordList& list, Instant heardAt = {});

    Instant heardAt() const { return m_heardAt; }
    const std::optional<Candidate>& operator[](MainQuantity quantity) const
    {
        return m_candidates.at(static_cast<std::size_t>(quantity));
    }

private:
    Instant m_heardAt;
    std::array<std::optional<Candidate>, MainQuantityCount> m_candidates;
};

/// Whether the last of them has a record that the newer ones do not make needless.
bool oldestAddsValue(MainLayout layout, std::span<const MainRecords> newestFirst);

MainLayout layoutOf(Byte trueMedium, std::span<const MainRecords> telegrams);

struct PickedValue : MainValue {
    Record record;
    /// Which of the telegrams it is from.
    std::size_t source = 0;
};

/// In the layout's order, without those that are absent.
std::vector<PickedValue> pickMainValues(MainLayout layout, std::span<const MainRecords> newestFirst);

} // namespace bridge::wmbus

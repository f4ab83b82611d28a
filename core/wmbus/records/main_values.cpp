#include "wmbus/records/main_values.h"

#include "wmbus/records/coded_value.h"
#include "wmbus/records/dates.h"
#include "wmbus/records/main_units.h"
#include "wmbus/records/quantities.h"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace bridge::wmbus {
namespace {

using Candidate = MainRecords::Candidate;

/// Nine records of this size, and the information field, fit one wired frame. Real ones have 13 bytes at most.
constexpr std::size_t LongestMainRecord = 24;

/// A meter that alternates must not flip between two kinds of total; one that was set up anew must not show its old.
constexpr Duration LongestWaitForBetterRecord = 12h;

/// One coding of one quantity.
struct MainName {
    MainQuantity present;
    std::optional<MainQuantity> due;
    Counting counting;
};

const MainName* findMainName(std::string_view name)
{
    static const auto Names = [] {
        std::map<std::string_view, MainName> names;
        for (const QuantityRow& row : quantityTable())
            for (const QuantityRow::Coding& coding : row.codings)
                names.emplace(coding.name, MainName{row.id, row.due, coding.counting});
        return names;
    }();
    const auto found = Names.find(name);
    return found != Names.end() ? &found->second : nullptr;
}

/// A record of a main quantity, of any storage number.
struct MainRecord {
    Record record;
    const MainName* kind = nullptr;
    std::uint64_t storage = 0;
    std::optional<MainValue> value = {};

    bool isDate() const { return kind->present == MainQuantity::DueDate; }
    std::uint64_t rank() const { return 2 * storage + (kind->counting != Counting::Plain ? 1 : 0); }
};

std::optional<MainValue> mainValueOf(const Record& record, const MainName& kind, int exponent,
                                     const UnitConversion& conversion)
{
    CodedValue coded = CodedValue::of(record.header[0], record.value);
    if (kind.present == MainQuantity::DueDate) {
        const auto day = coded.coding == CodedValue::Coding::Binary ? dayOfTimePoint(coded.bytes) : std::nullopt;
        return day ? std::optional(MainValue{kind.present, *day}) : std::nullopt;
    }
    const bool areFlags = kind.present == MainQuantity::ErrorFlags;
    if (areFlags && coded.coding != CodedValue::Coding::Absent && coded.coding != CodedValue::Coding::Text)
        coded.coding = CodedValue::Coding::Binary;
    // Erased memory, which would read as minus one.
    if (rowOf(kind.present).isTotal && allAre(coded.bytes, 0xFF))
        return std::nullopt;
    const auto sent = coded.number(areFlags ? 0 : exponent, !areFlags);
    const auto number = sent ? conversion.apply(*sent) : std::nullopt;
    return number ? std::optional(MainValue{kind.present, *number}) : std::nullopt;
}

std::optional<MainRecord> asMainRecord(const Record& record)
{
    const Register which = record.whichRegister();
    const ByteView vifs = record.vifs();
    if (which.tariff != 0 || which.subunit != 0 || which.function != 0 || isPlainTextVif(vifs[0]) ||
        record.size() > LongestMainRecord)
        return std::nullopt;
    const Quantity quantity = describeQuantity(vifs);
    const MainName* kind = findMainName(quantity.name);
    const UnitConversion* conversion =
        kind != nullptr && !quantity.profile ? UnitConversion::find(quantity.unit, unitOf(kind->present)) : nullptr;
    if (conversion == nullptr)
        return std::nullopt;
    return MainRecord{record, kind, which.storage,
                      quantity.faulty ? std::nullopt : mainValueOf(record, *kind, quantity.exponent, *conversion)};
}

const MainRecord* dateOfStorage(const std::vector<MainRecord>& records, std::uint64_t storage)
{
    const auto found =
        std::ranges::find_if(records, [&](const MainRecord& one) { return one.isDate() && one.storage == storage; });
    return found != records.end() ? &*found : nullptr;
}

const MainRecord* presentRecord(const std::vector<MainRecord>& records, MainQuantity quantity)
{
    const MainRecord* best = nullptr;
    for (const MainRecord& one : records)
        if (one.storage == 0 && one.kind->present == quantity && (best == nullptr || one.rank() < best->rank()))
            best = &one;
    return best;
}

/// A bill takes the one from the other, so a gas meter's two volumes must not be mixed.
bool areComparable(Counting total, Counting due)
{
    return total == due || std::max(total, due) == Counting::Forward;
}

std::optional<Candidate> asDueValue(const MainRecord& one, const std::vector<MainRecord>& records)
{
    const MainRecord* total = presentRecord(records, one.kind->present);
    const MainRecord* date = dateOfStorage(records, one.storage);
    const bool hasDate = date != nullptr && date->value;
    if ((one.storage != 1 && !hasDate) ||
        (total != nullptr && !areComparable(total->kind->counting, one.kind->counting)))
        return std::nullopt;
    Candidate due{one.record, std::nullopt, one.rank(), one.kind->counting,
                  hasDate ? std::optional(date->record) : std::nullopt};
    // Until its first due date, a meter sends a 0 and a date that is not set.
    const bool isNotYetDue = date != nullptr && !hasDate && one.value && one.value->number()->digits == 0;
    if (one.value && !isNotYetDue)
        due.value = {*one.kind->due, one.value->value};
    return due;
}

/// The index of the telegram whose candidate is the best.
std::optional<std::size_t> sourceOf(MainQuantity quantity, std::span<const MainRecords> newestFirst)
{
    std::optional<std::size_t> best;
    Deadline newest;
    for (std::size_t index = 0; index < newestFirst.size(); ++index) {
        const auto& candidate = newestFirst[index][quantity];
        if (!candidate)
            continue;
        newest = newest.value_or(newestFirst[index].heardAt());
        if (!best || (candidate->rank < newestFirst[*best][quantity]->rank &&
                      *newest - newestFirst[index].heardAt() <= LongestWaitForBetterRecord))
            best = index;
    }
    return best;
}

} // namespace

std::optional<MainValue> MainValue::parse(MainQuantity quantity, std::string_view text)
{
    const auto of = [&](const auto& parsed) {
        return parsed ? std::optional(MainValue{quantity, *parsed}) : std::nullopt;
    };
    return quantity == MainQuantity::DueDate ? of(parseIsoDate(text)) : of(Decimal::parse(text));
}

std::string MainValue::text() const
{
    return number() != nullptr ? number()->text() : isoText(std::get<Date>(value));
}

std::string MainValue::textWithUnit() const
{
    if (quantity == MainQuantity::ErrorFlags)
        return fmt::format("0x{:02X}", number()->digits);
    return unitOf(quantity).empty() ? text() : fmt::format("{} {}", text(), unitOf(quantity));
}

MainRecords::MainRecords(const RecordList& list, Instant heardAt) : m_heardAt(heardAt)
{
    std::vector<MainRecord> records;
    records.reserve(list.records.size());
    for (const Record& record : list.records)
        if (const auto found = asMainRecord(record))
            records.push_back(*found);

    const auto offer = [&](MainQuantity quantity, const std::optional<Candidate>& candidate) {
        auto& best = m_candidates.at(static_cast<std::size_t>(quantity));
        if (candidate && (!best || candidate->rank < best->rank))
            best = candidate;
    };
    for (const MainRecord& one : records) {
        if (one.storage == (one.isDate() ? 1U : 0U))
            offer(one.kind->present, Candidate{one.record, one.value, one.rank(), one.kind->counting});
        else if (one.kind->due)
            offer(*one.kind->due, asDueValue(one, records));
    }
}

bool oldestAddsValue(MainLayout layout, std::span<const MainRecords> newestFirst)
{
    return std::ranges::any_of(quantitiesOf(layout), [&](MainQuantity quantity) {
        return sourceOf(quantity, newestFirst) == newestFirst.size() - 1;
    });
}

MainLayout layoutOf(Byte trueMedium, std::span<const MainRecords> telegrams)
{
    using enum MainLayout;
    if (const MainLayout layout = layoutOfMedium(trueMedium); layout != Other)
        return layout;
    for (const MainLayout layout : {Water, Heat, Allocator, Room})
        if (sourceOf(quantitiesOf(layout)[0], telegrams))
            return layout;
    return Other;
}

std::vector<PickedValue> pickMainValues(MainLayout layout, std::span<const MainRecords> newestFirst)
{
    std::vector<PickedValue> picked;
    picked.reserve(quantitiesOf(layout).size());
    bool dateGoesWithValue = false;
    std::optional<Counting> totalsCounting;
    for (const MainQuantity quantity : quantitiesOf(layout)) {
        const auto source = sourceOf(quantity, newestFirst);
        if (!source || (quantity == MainQuantity::DueDate && dateGoesWithValue))
            continue;
        const Candidate& best = *newestFirst[*source][quantity];
        dateGoesWithValue = dateGoesWithValue || isOfDueDate(quantity);
        if (quantity == quantitiesOf(layout)[0])
            totalsCounting = best.counting;
        if (isOfDueDate(quantity) && quantity != MainQuantity::DueDate && totalsCounting &&
            !areComparable(*totalsCounting, best.counting))
            continue;
        if (best.value)
            picked.push_back({*best.value, best.record, *source});
        // In every layout the due date follows the due value.
        if (const auto& date = best.date)
            picked.push_back({*asMainRecord(*date)->value, *date, *source});
    }
    return picked;
}

} // namespace bridge::wmbus

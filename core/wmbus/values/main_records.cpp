#include "wmbus/values/main_records.h"

#include "wmbus/records/coded_value.h"
#include "wmbus/records/dates.h"
#include "wmbus/records/quantities.h"
#include "wmbus/values/main_units.h"
#include "wmbus/values/value_rules.h"

#include <algorithm>
#include <fmt/format.h>
#include <map>

namespace bridge::wmbus {
namespace {

using Candidate = MainRecords::Candidate;

/// Nine records of this size, and the information field, fit one wired frame. Real ones have 13 bytes at most.
constexpr std::size_t LongestMainRecord = 24;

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

/// A record that is no extreme, with what its VIFs say.
struct Described {
    Record record;
    Register which;
    Quantity quantity;
};

/// A record of a main quantity, of any storage number.
struct MainRecord {
    Record record;
    const MainName* kind = nullptr;
    std::uint64_t storage = 0;
    std::optional<MainValue> value = {};
    /// A date that the meter gives as "every year".
    bool recurs = false;

    bool isDate() const { return kind->present == MainQuantity::DueDate; }
    std::uint64_t rank() const { return 2 * storage + (kind->counting != Counting::Plain ? 1 : 0); }
};

/// Numbers that some makers send for "none".
bool standsForNone(const Described& sent, const Decimal& number, const Address& meter)
{
    static const Family Zenner("ZRI");
    static const Family Axioma("AXI");
    const ByteView bytes = sent.record.value;
    return (sent.which.storage != 0 && bytes.size() == 4 && littleEndian(bytes) == 0x80000000 && Zenner.has(meter)) ||
           (number.isNegative && sent.quantity.unit == "°C" && number.approximate() <= -100 && Axioma.has(meter));
}

std::optional<MainValue> numberIn(const Described& sent, MainValue as, const UnitConversion& conversion,
                                  const Address& meter)
{
    CodedValue coded = CodedValue::of(sent.record.header[0], sent.record.value);
    const bool areFlags = as.quantity == MainQuantity::ErrorFlags;
    if (areFlags && coded.coding != CodedValue::Coding::Absent && coded.coding != CodedValue::Coding::Text)
        coded.coding = CodedValue::Coding::Binary;
    // Erased memory, which would read as minus one.
    const bool isFurther = as.quantity > MainQuantity::ErrorFlags;
    if (sent.quantity.faulty || ((rowOf(as.quantity).isTotal || isFurther) && allAre(coded.bytes, 0xFF)))
        return std::nullopt;
    const auto raw =
        coded.number(areFlags ? 0 : sent.quantity.exponent, !areFlags && as.quantity < MainQuantity::BatteryDays);
    const auto number = raw && !standsForNone(sent, *raw, meter) ? conversion.apply(*raw) : std::nullopt;
    if (number && as.quantity == MainQuantity::BatteryPercent && number->approximate() > 100)
        return std::nullopt;
    return number ? std::optional(MainValue{as.quantity, *number, as.counts}) : std::nullopt;
}

/// Meters send a day of the year 2000 until their first due date.
MainRecord asDate(const Described& sent, const MainName& kind, const Address& meter, std::optional<Date> today)
{
    using namespace std::chrono;
    MainRecord date{sent.record, &kind, sent.which.storage};
    const CodedValue coded = CodedValue::of(sent.record.header[0], sent.record.value);
    if (coded.coding != CodedValue::Coding::Binary || sent.quantity.faulty)
        return date;
    std::optional<Date> day = dayOfTimePoint(coded.bytes);
    const auto yearly = recurringDayOf(coded.bytes, meter);
    if (day && day->year() == year(2000))
        day.reset();
    date.recurs = yearly.has_value();
    for (year candidate = today.value_or(Date()).year(); yearly && today && !day; --candidate)
        if (const Date occurrence = candidate / *yearly; occurrence.ok() && occurrence <= *today)
            day = occurrence;
    if (day)
        date.value = {kind.present, *day};
    return date;
}

/// By the meter's own clock, or else the day of reception.
std::optional<Date> todayFor(const std::vector<Described>& all, const MeterMessage& message)
{
    for (const auto& [record, which, quantity] : all)
        if (which.storage + which.tariff + which.subunit == 0 && quantity.name == "date and time")
            if (const auto day = dayOfTimePoint(record.value); day && day->year() > std::chrono::year(2000))
                return day;
    return message.receivedOn;
}

std::vector<MainRecord> mainRecordsAmong(const std::vector<Described>& all, const MeterMessage& message)
{
    const std::optional<Date> today = todayFor(all, message);
    std::vector<MainRecord> records;
    records.reserve(all.size());
    for (const Described& sent : all) {
        const MainName* kind =
            sent.which.tariff == 0 && sent.which.subunit == 0 ? findMainName(sent.quantity.name) : nullptr;
        const UnitConversion* conversion =
            kind != nullptr ? UnitConversion::find(sent.quantity.unit, unitOf(kind->present)) : nullptr;
        if (conversion != nullptr && kind->present == MainQuantity::DueDate)
            records.push_back(asDate(sent, *kind, message.meter, today));
        else if (conversion != nullptr)
            records.push_back(
                {sent.record, kind, sent.which.storage, numberIn(sent, {kind->present}, *conversion, message.meter)});
    }
    return records;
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

std::optional<Candidate> asDueValue(const MainRecord& one, const std::vector<MainRecord>& records)
{
    const MainRecord* total = presentRecord(records, one.kind->present);
    const MainRecord* date = dateOfStorage(records, one.storage);
    const bool hasDate = date != nullptr && date->value;
    if ((one.storage != 1 && !hasDate) ||
        (total != nullptr && !areComparable(total->kind->counting, one.kind->counting)))
        return std::nullopt;
    Candidate due{one.record, std::nullopt, one.rank(), one.kind->counting};
    // Until its first due date, a meter sends a 0 and a date that is not set, or that names no year.
    if (date != nullptr && (!hasDate || date->recurs) && one.value && one.value->number()->digits == 0)
        return due;
    if (hasDate)
        due.date = {date->record, std::get<Date>(date->value->value)};
    if (one.value)
        due.value = {*one.kind->due, one.value->value};
    return due;
}

std::optional<Candidate> byRule(const ValueRule& rule, MainQuantity as, std::uint64_t storage,
                                const std::vector<Described>& all, const MeterMessage& message)
{
    Candidate found{.rank = 2 * storage, .isMakersOwn = rule.family.namesMaker()};
    if (const auto number = rule.read != nullptr ? rule.read(message) : std::nullopt) {
        found.value = {as, *number};
        return found;
    }
    int toSkip = rule.skipped;
    for (const Described& sent : all) {
        if (sent.which.storage != storage || sent.which.tariff != rule.tariff || sent.which.subunit != rule.subunit ||
            std::ranges::count(rule.names, sent.quantity.name) == 0 || toSkip-- > 0)
            continue;
        MainValue value{as};
        if (const MainName* counted = unitOf(as).empty() ? findMainName(sent.quantity.name) : nullptr)
            value.counts = counted->present;
        const UnitConversion* conversion =
            UnitConversion::find(rule.ignoresUnit ? value.unit() : sent.quantity.unit, value.unit());
        found.record = sent.record;
        found.value = conversion != nullptr ? numberIn(sent, value, *conversion, message.meter) : std::nullopt;
        return found;
    }
    return std::nullopt;
}

std::vector<const ValueRule*> rulesFor(const Address& meter)
{
    std::bitset<MainQuantityCount> hasOwn;
    std::vector<const ValueRule*> rules;
    for (const ValueRule& rule : valueRules()) {
        if (!rule.family.has(meter))
            continue;
        rules.push_back(&rule);
        if (rule.family.namesMaker())
            hasOwn.set(static_cast<std::size_t>(rule.quantity));
    }
    std::erase_if(rules, [&](const ValueRule* rule) {
        return !rule->family.namesMaker() && hasOwn[static_cast<std::size_t>(rule->quantity)];
    });
    return rules;
}

} // namespace

std::optional<std::chrono::month_day> recurringDayOf(ByteView timePoint, const Address& meter)
{
    using namespace std::chrono;
    static const Family LandisGyr("LUG"); // its 1 January 2000 means every year
    return dayOfTimePoint(timePoint) == year(2000) / 1 / 1 && LandisGyr.has(meter) ? January / 1
                                                                                   : yearlyDayOf(timePoint);
}

bool areComparable(Counting total, Counting due)
{
    return total == due || std::max(total, due) == Counting::Forward;
}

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
    return unit().empty() ? text() : fmt::format("{} {}", text(), unit());
}

MainRecords::MainRecords(const MeterMessage& message, Instant heardAt) : m_heardAt(heardAt)
{
    std::vector<Described> all;
    all.reserve(message.list.records.size());
    for (const Record& record : message.list.records) {
        const Register which = record.whichRegister();
        if (which.function != 0 || isPlainTextVif(record.vifs()[0]) || record.size() > LongestMainRecord)
            continue;
        if (Quantity quantity = describeQuantity(record.vifs()); !quantity.profile)
            all.push_back({record, which, std::move(quantity)});
    }
    const std::vector<MainRecord> records = mainRecordsAmong(all, message);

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
    const std::optional<Candidate>& due = (*this)[MainQuantity::DueEnergy];
    for (const ValueRule* rule : rulesFor(message.meter)) {
        offer(rule->quantity, byRule(*rule, rule->quantity, 0, all, message));
        if (rule->quantity == MainQuantity::CoolingEnergy && due && due->value)
            offer(MainQuantity::DueCoolingEnergy,
                  byRule(*rule, MainQuantity::DueCoolingEnergy, due->record.whichRegister().storage, all, message));
    }
}

} // namespace bridge::wmbus

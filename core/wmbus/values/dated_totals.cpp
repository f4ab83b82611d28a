#include "wmbus/values/dated_totals.h"

#include "wmbus/records/measurement.h"
#include "wmbus/records/quantities.h"
#include "wmbus/values/main_units.h"
#include <algorithm>

namespace bridge::wmbus {
namespace {

using std::chrono::sys_days;

bool isTimePoint(const Record& record, std::uint64_t storage)
{
    const Register which = record.whichRegister();
    return which.storage == storage && which.function == 0 && record.vifs().size() == 1 &&
           (record.vifs()[0] == 0x6C || record.vifs()[0] == 0x6D);
}

/// Nothing, if the storage has two that differ.
std::optional<ByteView> timePointFor(const Measurement& stored, const RecordList& list)
{
    std::optional<ByteView> found;
    for (const Record& record : list.records) {
        const Register which = record.whichRegister();
        const bool isItsOwn = which.tariff == stored.tariff && which.subunit == stored.subunit;
        if (!isTimePoint(record, stored.storage) || (!isItsOwn && which.tariff + which.subunit != 0))
            continue;
        if (found && dayOfTimePoint(*found) != dayOfTimePoint(record.value))
            return std::nullopt;
        found = record.value;
    }
    return found;
}

/// One midnight has two spellings. A month's last day means its end, even with the time 00:00.
DatedTotal datedAt(const DayAndTime& when, const MainValue& total)
{
    const Date before = sys_days(when.date) - std::chrono::days(1);
    const bool isFirst = when.date.day() == std::chrono::day(1);
    const bool isLast = when.date == Date(when.date.year() / when.date.month() / std::chrono::last);
    if (when.timeOfDay ? when.timeOfDay == 0s && !isLast : isFirst)
        return {total, before};
    return {total, when.date, when.timeOfDay.value_or(0s) == 0s || when.timeOfDay >= 23h};
}

std::optional<DatedTotal> datedBy(ByteView timePoint, const MainValue& total, const Address& meter, Date today)
{
    const auto recurring = recurringDayOf(timePoint, meter);
    if (!recurring) {
        const auto when = decodeTimePoint(timePoint);
        return when ? std::optional(datedAt(*when, total)) : std::nullopt;
    }
    std::chrono::year year = today.year();
    while (!(year / *recurring).ok() || year / *recurring > today)
        --year;
    const DatedTotal dated = datedAt({year / *recurring, timeOfDayIn(timePoint)}, total);
    // Until its first due date it sends a 0, and on the day itself perhaps still last year's value.
    return total.number()->digits != 0 && dated.day < today ? std::optional(dated) : std::nullopt;
}

std::optional<MainValue> asTotal(const std::optional<Decimal>& number, std::string_view unit, MainValue total)
{
    const UnitConversion* conversion = UnitConversion::find(unit, total.unit());
    // Erased memory, and Zenner's "none", read as negative.
    const auto converted =
        conversion != nullptr && number && !number->isNegative ? conversion->apply(*number) : std::nullopt;
    if (converted)
        total.value = *converted;
    return converted ? std::optional(total) : std::nullopt;
}

std::optional<DatedTotal> storedIn(const Measurement& one, const MainValue& total, const MeterMessage& message,
                                   Date today)
{
    const auto stored =
        one.storage != 0 && one.number() != nullptr ? asTotal(*one.number(), one.unit, total) : std::nullopt;
    const auto timePoint = stored ? timePointFor(one, message.list) : std::nullopt;
    return timePoint ? datedBy(*timePoint, *stored, message.meter, today) : std::nullopt;
}

/// Back from the present, as long as they fall: sums across an allocator's restart are no totals.
void addProfile(std::vector<DatedTotal>& all, const Measurement& profile, const MainValue& present)
{
    Series series = std::get<Series>(profile.value);
    std::erase_if(series.points, [&](const Series::Point& one) { return series.areChanges || !one.at || !one.value; });
    std::ranges::sort(series.points, std::greater(),
                      [](const Series::Point& one) { return std::pair(one.at->date, one.at->timeOfDay); });
    double later = present.number()->approximate();
    for (const Series::Point& point : series.points) {
        const auto total = asTotal(point.value, profile.unit, present);
        if (!total || total->number()->approximate() > std::exchange(later, total->number()->approximate()))
            return;
        all.push_back(datedAt(*point.at, *total));
    }
}

/// Itself, or the one whose due value it is.
std::optional<MainQuantity> totalBehind(MainQuantity quantity)
{
    for (const QuantityRow& row : quantityTable())
        if (row.isTotal && (row.id == quantity || row.due == quantity))
            return row.id;
    return std::nullopt;
}

/// Some makers send two registers under one name, and only their order tells them apart.
bool hasTwin(const Measurement& one, const std::vector<Measurement>& all)
{
    return std::ranges::count(all, one.label(), &Measurement::label) > 1;
}

} // namespace

std::optional<DayAndTime> ownClockIn(const MeterMessage& message)
{
    std::optional<DayAndTime> found;
    for (const Record& record : message.list.records)
        if (isTimePoint(record, 0) && record.header.size() == 2 && !(found && found->timeOfDay))
            found = decodeTimePoint(record.value);
    return found;
}

std::vector<DatedTotal> datedTotalsIn(const MeterMessage& message, std::span<const PickedValue> present)
{
    const std::optional<DayAndTime> clock = ownClockIn(message);
    const Date today = clock && clock->timeOfDay ? clock->date : message.receivedOn.value();
    // What a clock that is days out has dated is not of that day.
    if (abs(sys_days(today) - sys_days(*message.receivedOn)) > std::chrono::days(2))
        return {};
    const std::vector<Measurement> all = measure(message.list);
    std::vector<DatedTotal> dated;
    for (const PickedValue& value : present) {
        const std::optional<MainQuantity> quantity = totalBehind(value.quantity);
        if (!quantity || value.record.header.empty())
            continue;
        const Measurement model = measure(value.record);
        const MainValue total{*quantity, value.value, value.counts};
        for (const Measurement& one : all) {
            if (one.tariff != model.tariff || one.subunit != model.subunit || one.function != model.function)
                continue;
            if (std::holds_alternative<Series>(one.value) && one.quantity == model.quantity + ", profile" &&
                quantity == value.quantity)
                addProfile(dated, one, total);
            if (one.quantity != model.quantity || (hasTwin(one, all) && one.valueText() != value.text()))
                continue;
            if (const auto found = storedIn(one, total, message, today))
                dated.push_back(*found);
        }
    }
    return dated;
}

} // namespace bridge::wmbus

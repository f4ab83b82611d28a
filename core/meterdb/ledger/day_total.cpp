#include "meterdb/ledger/day_total.h"

namespace bridge::meterdb {

std::optional<DayTotal> latestTotalOf(const Meter& meter, const Calendar& calendar)
{
    const MainValues main = keptMainValuesOf(meter);
    const bool counts = main.layout != wmbus::MainLayout::Room && main.layout != wmbus::MainLayout::Other;
    const MainValues::Served* total = counts ? main.find(quantitiesOf(main.layout)[0]) : nullptr;
    if (total == nullptr)
        return std::nullopt;
    const auto [at, day] = total->from->heard;
    const std::optional<CalendarTime> receivedAt = calendar.timeOf(at);
    // If the day that it was heard on is another by today's clock, the clock was wrong then, or is now.
    constexpr auto SmallStep = 1min;
    if (!day || !receivedAt ||
        (calendar.dayOf(*receivedAt - SmallStep) != day && calendar.dayOf(*receivedAt + SmallStep) != day))
        return std::nullopt;
    const auto takenAt = *receivedAt - std::chrono::floor<std::chrono::seconds>(total->from->ownAge);
    return DayTotal{meter.address, takenAt == receivedAt ? *day : calendar.dayOf(takenAt).value_or(*day), takenAt,
                    static_cast<const wmbus::MainValue&>(*total), at > calendar.liveSince};
}

std::optional<wmbus::Decimal> consumptionOn(const DayTotal& day, const DayTotal& before)
{
    using std::chrono::sys_days;
    if (sys_days(day.day) - sys_days(before.day) != std::chrono::days(1) || day.total.quantity != before.total.quantity)
        return std::nullopt;
    const auto used = day.total.number()->plus(before.total.number()->negated());
    return used && used->isNegative && day.total.quantity == wmbus::MainQuantity::Units ? std::nullopt : used;
}

void HistoryUpdate::erase(const Address& meter)
{
    erased.insert(meter);
    for (auto next = totals.lower_bound({meter, Date()}); next != totals.end() && next->first.first == meter;)
        next = totals.erase(next);
}

void HistoryUpdate::append(const HistoryUpdate& later)
{
    if (later.erasesAll)
        *this = {.erasesAll = true};
    for (const Address& meter : later.erased)
        erase(meter);
    for (const auto& [key, total] : later.totals)
        add(total);
}

} // namespace bridge::meterdb

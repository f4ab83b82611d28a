#include "meterdb/ledger/detours.h"

#include <algorithm>
#include <set>

namespace bridge::meterdb {
namespace {

struct Contest {
    /// What was recorded before for the same days.
    Entries rivals;
    bool prevails = false;
};

Contest contestOf(const Entries& entries, Byte detour)
{
    // A clock that is left alone for so many days is more likely the right one.
    constexpr std::size_t Settled = 7;
    const Entry& first = *std::ranges::find(entries, detour, &Entry::detour);
    const Entry& last = *std::ranges::find(entries.rbegin(), entries.rend(), detour, &Entry::detour);
    Contest contest;
    // The totals of an allocator recur each year, so with nothing before it, a stray day would seem to fit.
    double before = 0;
    bool fitsBefore = first.quantity != wmbus::MainQuantity::Units;
    bool fitsNext = true;
    for (const Entry& entry : entries) {
        const double amount = entry.total.approximate();
        if (entry.source != Source::Heard || entry.detour >= detour)
            continue;
        if (entry.day < first.day) {
            before = amount;
            fitsBefore = before <= first.total.approximate();
            continue;
        }
        // After the detour's end, one that was heard before it shows by its total.
        fitsNext = entry.day <= last.day || amount >= last.total.approximate();
        if (entry.day > last.day && (fitsNext || amount < before || amount > first.total.approximate()))
            break;
        fitsNext = true;
        contest.rivals.push_back(entry);
    }
    const auto days = static_cast<std::size_t>(std::ranges::count(entries, detour, &Entry::detour));
    const bool goesOnFromThere =
        contest.rivals.size() == 1 && contest.rivals[0].day == first.day && contest.rivals[0].time < first.time;
    contest.prevails =
        (days > contest.rivals.size() || goesOnFromThere) && (days >= Settled || (fitsBefore && fitsNext));
    return contest;
}

} // namespace

void Detours::follow(Date today)
{
    constexpr std::size_t MostRemembered = 8;
    if (today < lastDay) {
        const Detour before = latest.empty() ? Detour{.horizon = *lastDay} : latest.back();
        latest.push_back(
            {static_cast<Byte>(before.number % 255 + 1), today, today, std::max(*lastDay, before.horizon)});
        if (latest.size() > MostRemembered)
            latest.erase(latest.begin());
    } else if (!latest.empty() && today < latest.back().horizon) {
        latest.back().last = today;
    }
    lastDay = today;
}

Byte Detours::numberOn(Date day) const
{
    for (auto detour = latest.rbegin(); detour != latest.rend(); ++detour)
        if (day >= detour->first && day <= detour->last)
            return detour->number;
    return 0;
}

void choosePass(Entries& entries)
{
    std::set<Byte> detours;
    for (const Entry& entry : entries)
        if (entry.detour != 0)
            detours.insert(entry.detour);
    for (const Byte detour : detours) {
        const Contest contest = contestOf(entries, detour);
        std::erase_if(entries, [&](const Entry& entry) {
            return contest.prevails ? std::ranges::count(contest.rivals, entry) > 0 : entry.detour == detour;
        });
    }
}

} // namespace bridge::meterdb

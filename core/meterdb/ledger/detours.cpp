#include "meterdb/ledger/detours.h"

#include <algorithm>
#include <set>

namespace bridge::meterdb {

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
        const Entry first = *std::ranges::find(entries, detour, &Entry::detour);
        const Entry last = *std::ranges::find(entries.rbegin(), entries.rend(), detour, &Entry::detour);
        std::vector<bool> isRival(entries.size());
        double before = first.total.approximate() / 2;
        for (std::size_t index = 0; index < entries.size(); ++index) {
            const Entry& entry = entries[index];
            const double amount = entry.total.approximate();
            if (entry.source != Source::Heard || entry.detour >= detour)
                continue;
            if (entry.day < first.day) {
                before = amount;
                continue;
            }
            // After the detour's end, one that was heard before it shows by its total.
            if (entry.day > last.day &&
                (amount < before || amount > first.total.approximate() || amount >= last.total.approximate()))
                break;
            isRival[index] = true;
        }
        const bool prevails =
            std::ranges::count(entries, detour, &Entry::detour) > std::count(isRival.begin(), isRival.end(), true);
        Entries left;
        for (std::size_t index = 0; index < entries.size(); ++index)
            if (prevails ? !isRival[index] : entries[index].detour != detour)
                left.push_back(entries[index]);
        entries = std::move(left);
    }
}

} // namespace bridge::meterdb

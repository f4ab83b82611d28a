#include "meterdb/ledger/entry.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

auto placeOf(const Entry& entry)
{
    return std::tuple(entry.quantity, entry.day, entry.source, entry.detour);
}

bool isBetter(const Entry& next, const Entry& kept)
{
    if (next.source == Source::Heard)
        return next.time > kept.time + (next.total == kept.total ? 2s : -1s) &&
               (next.time > kept.time || next.total != kept.total);
    if (next.total == kept.total)
        return next.time < kept.time;
    // An allocator may give its due date twice, with the year's value and with the 0 after it.
    if (next.time == kept.time || next.total.digits == 0 || kept.total.digits == 0)
        return next.total.approximate() > kept.total.approximate();
    return next.time > kept.time;
}

bool isAbout(const Mark& later, const Mark& made)
{
    if (later.kind != made.kind || (later.meter != made.meter && !isOnlyId(later.meter) && !isOnlyId(made.meter)))
        return false;
    // Corrections from before the undo have only the old meter's id.
    return (later.predecessor == made.predecessor && (later.kind == Mark::Kind::Fitted || later.name == made.name)) ||
           (later.kind == Mark::Kind::Removed && isOnlyId(later.meter) && later.name.empty());
}

} // namespace

std::string_view nameOf(Source source)
{
    return source == Source::Typed ? "typed" : source == Source::Heard ? "heard" : "meter";
}

void Mark::amend(const Mark& correction)
{
    if (correction.statesDay && correction.day != day) {
        day = correction.day;
        totals.clear();
    }
    if (correction.typed)
        typed = correction.typed;
}

std::vector<Mark> settled(const std::vector<Mark>& marks)
{
    std::vector<Mark> left;
    for (const Mark& mark : marks) {
        if (!mark.corrects && !mark.undoes) {
            left.push_back(mark);
            continue;
        }
        const auto made = std::find_if(left.rbegin(), left.rend(), [&](const Mark& one) { return isAbout(mark, one); });
        if (made == left.rend())
            continue;
        if (mark.corrects) {
            made->amend(mark);
            continue;
        }
        // With a fitting goes all that was noted of the meter in that place, such as a deletion before a restore.
        const auto isOfThatPlace = [&](const Mark& one) {
            return mark.kind == Mark::Kind::Fitted && one.kind != mark.kind && one.predecessor == mark.predecessor;
        };
        const auto next = left.erase(std::prev(made.base()));
        left.erase(std::remove_if(next, left.end(), isOfThatPlace), left.end());
    }
    return left;
}

bool merge(Entries& entries, const Entry& entry)
{
    Entry onFirstPass = entry;
    onFirstPass.detour = 0;
    auto found = std::ranges::lower_bound(entries, placeOf(onFirstPass), {}, placeOf);
    // A silent meter's last reading comes again each night, perhaps during a later detour.
    for (; found != entries.end() && placeOf(*found) < placeOf(entry); ++found)
        if (found->time == entry.time && found->total == entry.total)
            return false;
    if (found == entries.end() || placeOf(*found) != placeOf(entry))
        entries.insert(found, entry);
    else if (isBetter(entry, *found))
        *found = entry;
    else
        return false;
    return true;
}

} // namespace bridge::meterdb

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

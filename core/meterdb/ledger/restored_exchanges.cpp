#include "meterdb/ledger/restored_exchanges.h"

#include "base/text.h"

#include <algorithm>
#include <set>

namespace bridge::meterdb {
namespace {

struct NotedExchange {
    Mark removed;
    Mark fitted;

    /// Not the day and the readings: a correction that is later than the backup stands.
    auto identity() const { return std::tuple(removed.predecessor, removed.meter.id, fitted.meter.id); }
};
using NotedExchanges = std::vector<NotedExchange>;

/// Those that stand, the earliest first.
NotedExchanges exchangesIn(std::vector<Mark> marks)
{
    std::ranges::stable_sort(marks, {}, &Mark::notedAt);
    std::map<MeterId, std::vector<Mark>> byId;
    for (Mark& mark : marks)
        byId[mark.meter.id].push_back(std::move(mark));
    std::multimap<MeterId, Mark> removals;
    std::vector<Mark> fittings;
    for (const auto& [id, its] : byId) {
        for (const Mark& mark : settled(its)) {
            if (mark.kind == Mark::Kind::Removed)
                removals.emplace(id, mark);
            else if (mark.kind == Mark::Kind::Fitted && mark.predecessor)
                fittings.push_back(mark);
        }
    }
    std::ranges::stable_sort(fittings, {}, &Mark::notedAt);
    NotedExchanges all;
    for (const Mark& fitted : fittings) {
        const auto [first, end] = removals.equal_range(*fitted.predecessor);
        const auto removed = std::find_if(first, end, [&](const auto& one) { return one.second.name == fitted.name; });
        if (removed != end)
            all.push_back({removals.extract(removed).mapped(), fitted});
    }
    return all;
}

std::vector<Mark> marksIn(ByteView backup)
{
    std::vector<Mark> marks;
    scanForRows(backup, [&](const Row& row) {
        try {
            if (row.key.kind == RowKind::Mark)
                marks.push_back(markIn(row));
        } catch (const StoreError&) {
            return; // the join has passed over it too
        }
    });
    return marks;
}

NotedExchanges lackingIn(const NotedExchanges& others, const NotedExchanges& these)
{
    std::map<decltype(NotedExchange().identity()), int> unmatched;
    for (const NotedExchange& one : others)
        ++unmatched[one.identity()];
    NotedExchanges lacking;
    for (const NotedExchange& one : these)
        if (unmatched[one.identity()]-- <= 0)
            lacking.push_back(one);
    return lacking;
}

std::string commandFor(const NotedExchange& exchange)
{
    const auto& [removed, fitted] = exchange;
    return fmt::format("meters replace {} {} --on {}{}{}", removed.meter.id.text(), fitted.meter.id.text(),
                       isoText(fitted.day), removed.typed ? " --final " + removed.typed->text() : "",
                       fitted.typed ? " --initial " + fitted.typed->text() : "");
}

std::string warningOf(const NotedExchange& undone)
{
    return fmt::format("the backup lacks the exchange of meter {} for {} on {}, so reports now do too; if it was real, "
                       "enter it anew, with the new meter's key: '{}'",
                       undone.removed.meter.id.text(), undone.fitted.meter.id.text(), isoText(undone.fitted.day),
                       commandFor(undone));
}

/// Null unless there is just one.
const NotedExchange* soleLike(const NotedExchange& one, const NotedExchanges& all)
{
    return std::ranges::count(all, one.identity(), &NotedExchange::identity) == 1
               ? &*std::ranges::find(all, one.identity(), &NotedExchange::identity)
               : nullptr;
}

/// One that was taken back and entered anew may have another day on purpose, so only the user can tell.
void warnOfOtherEntries(const NotedExchanges& ours, const NotedExchanges& theirs, std::vector<std::string>& warnings)
{
    for (const auto& one : theirs) {
        const NotedExchange* here = soleLike(one, ours);
        if (here == nullptr || here->fitted.notedAt == one.fitted.notedAt || soleLike(one, theirs) == nullptr)
            continue;
        if (here->fitted.day != one.fitted.day || (one.removed.typed && !here->removed.typed) ||
            (one.fitted.typed && !here->fitted.typed))
            warnings.push_back(fmt::format("reports keep another day or other readings for the exchange of meter {} "
                                           "than the backup has; if the backup is right, use '{}'",
                                           one.removed.meter.id.text(), commandFor(one)));
    }
}

void undo(LedgerTable& table, const NotedExchange& exchange)
{
    for (Mark mark : {exchange.removed, exchange.fitted}) {
        mark.undoes = true;
        table.add(mark);
    }
}

/// Two units may each have been told of one exchange. What the later entry states corrects the earlier.
void uniteDoubles(LedgerTable& table, const NotedExchanges& before, const NotedExchanges& theirs)
{
    const NotedExchanges all = exchangesIn(table.marks());
    const NotedExchanges surplus = lackingIn(theirs, all);
    std::vector<Mark> corrections;
    for (auto later = surplus.rbegin(); later != surplus.rend(); ++later) {
        if (soleLike(*later, before) == nullptr || soleLike(*later, theirs) == nullptr)
            continue;
        const NotedExchange& first = *std::ranges::find(all, later->identity(), &NotedExchange::identity);
        undo(table, *later);
        for (const auto side : {&NotedExchange::removed, &NotedExchange::fitted}) {
            Mark& mark = corrections.emplace_back(first.*side);
            mark.amend((*later).*side);
            mark.corrects = mark.statesDay = true;
        }
    }
    for (const Mark& mark : corrections)
        table.add(mark);
}

/// A unit that did not know of an exchange has kept the old meter in its place, until it was deleted or a restore took
/// it out. That was no second stay there.
void dropLateDeletions(LedgerTable& table, const std::vector<Mark>& before, const NotedExchanges& theirs)
{
    std::multimap<MeterId, const Mark*> ours;
    for (const Mark& mark : before)
        ours.emplace(mark.meter.id, &mark);
    for (const NotedExchange& one : theirs) {
        const Mark& removed = one.removed;
        const auto [first, end] = ours.equal_range(removed.meter.id);
        const auto isLikeIt = [&](const Mark& mark, Mark::Kind kind) {
            return mark.kind == kind && mark.name == removed.name && mark.notedAt >= removed.notedAt;
        };
        auto knownSince = decltype(removed.notedAt)::max();
        for (auto its = first; its != end; ++its)
            if (isLikeIt(*its->second, Mark::Kind::Removed))
                knownSince = std::min(knownSince, its->second->notedAt);
        for (auto its = first; its != end; ++its)
            if (const Mark& mark = *its->second;
                mark.meter == removed.meter && isLikeIt(mark, Mark::Kind::Deleted) && mark.notedAt < knownSince)
                table.erase(LedgerKey::of(unsealRow(sealMark(mark)).value()).value());
    }
}

/// After a join: makes one story of the marks that were there `before` it and of the backup's.
void reconcile(LedgerTable& table, const std::vector<Mark>& before, const NotedExchanges& theirs)
{
    table.change([&] {
        dropLateDeletions(table, before, theirs);
        uniteDoubles(table, exchangesIn(before), theirs);
    });
}

void takeBack(LedgerTable& table, const NotedExchange& exchange, const std::set<Address>& listed)
{
    undo(table, exchange);
    // The backup is from before the old meter was heard. Like any that a restore takes out, that keeps its days.
    if (const Mark& old = exchange.removed; !listed.contains(old.meter) && listed.contains(Address{old.meter.id}))
        table.add(Mark{Mark::Kind::Deleted, old.meter, old.notedAt, old.day, old.name, old.predecessor});
}

struct Plan {
    NotedExchanges toMake;
    /// The earliest first.
    NotedExchanges toUndo;
    /// Those that hold a place by the backup's word, or did so before or after one that does; and that one.
    std::map<MeterId, MeterId> holders;
};

Plan planFor(const NotedExchanges& ours, const NotedExchanges& theirs, std::span<const Listed> brought)
{
    Plan plan;
    std::set<std::pair<std::optional<MeterId>, MeterId>> inList;
    for (const Listed& one : brought) {
        plan.holders.emplace(one.meter.id, one.meter.id);
        inList.emplace(one.predecessor, one.meter.id);
    }
    const NotedExchanges onlyTheirs = lackingIn(ours, theirs);
    for (auto one = onlyTheirs.rbegin(); one != onlyTheirs.rend(); ++one) {
        if (plan.holders.contains(one->fitted.meter.id)) {
            plan.holders.emplace(one->removed.meter.id, plan.holders.at(one->fitted.meter.id));
            plan.toMake.insert(plan.toMake.begin(), *one);
        }
    }
    for (const NotedExchange& one : lackingIn(theirs, ours)) {
        const MeterId old = one.removed.meter.id;
        // A backup may have lost its days.
        const bool isInList = plan.toMake.empty() && inList.contains({old, one.fitted.meter.id});
        if (plan.holders.contains(old) && !isInList) {
            plan.holders.emplace(one.fitted.meter.id, plan.holders.at(old));
            plan.toUndo.push_back(one);
        }
    }
    return plan;
}

std::vector<std::string> follow(LedgerTable& table, const NotedExchanges& theirs, std::span<const Listed> brought)
{
    std::set<Address> listed;
    for (const Listed& one : brought)
        listed.insert(one.meter);
    const Plan plan = planFor(exchangesIn(table.marks()), theirs, brought);
    table.change([&] {
        for (auto one = plan.toUndo.rbegin(); one != plan.toUndo.rend(); ++one)
            takeBack(table, *one, listed);
        for (const NotedExchange& one : plan.toMake) {
            table.add(one.removed);
            table.add(one.fitted);
        }
    });
    std::vector<std::string> warnings;
    std::ranges::transform(plan.toUndo, std::back_inserter(warnings), warningOf);
    warnOfOtherEntries(exchangesIn(table.marks()), theirs, warnings);
    return warnings;
}

/// Without its removal, what the meter has counted under a later name would go to its old place.
std::string refusalToTakeBack(const Mark& removed, const std::vector<Stay>& stays)
{
    for (const Stay& stay : stays) {
        if (stay.meter.id != removed.meter.id || stay.name.empty() || stay.name == removed.name)
            continue;
        const bool isIt = stay.meter == removed.meter || isOnlyId(stay.meter) || isOnlyId(removed.meter);
        const bool isLater =
            !stay.end || stay.end->notedAt > removed.notedAt || (stay.begin && stay.begin->notedAt >= removed.notedAt);
        if (isIt && isLater)
            return fmt::format("meter {} cannot come back, for it has been '{}' since, and that would be billed to "
                               "'{}'; use a later backup, or if it never was there, first undo that or give it its "
                               "old name",
                               removed.meter.id.text(), stay.name, removed.name);
    }
    return {};
}

} // namespace

Result<std::vector<LaterExchange>> foreseeRestore(LedgerFile& file, ByteView backup, std::span<const Listed> brought,
                                                  std::span<const Listed> present)
{
    const std::vector<Mark> theirMarks = marksIn(backup);
    const NotedExchanges theirs = exchangesIn(theirMarks);
    std::vector<LaterExchange> later;
    const auto rehearse = [&](LedgerTable& table) {
        const std::vector<Mark> before = table.marks();
        LedgerTable copy{std::filesystem::path()};
        for (const auto* marks : {&before, &theirMarks})
            for (const Mark& mark : *marks)
                copy.put(sealMark(mark));
        reconcile(copy, before, theirs);
        const Plan plan = planFor(exchangesIn(copy.marks()), theirs, brought);
        const std::vector<Stay> stays = LedgerReader(copy, {}).allStays(present);
        for (const auto& [removed, fitted] : plan.toUndo)
            later.push_back({removed.meter.id, plan.holders.at(removed.meter.id), refusalToTakeBack(removed, stays)});
    };
    return file.read(rehearse).map([&] { return later; });
}

Result<std::vector<std::string>> restoreDays(LedgerFile& file, ByteView backup, std::span<const Listed> brought)
{
    const NotedExchanges theirs = exchangesIn(marksIn(backup));
    std::vector<Mark> before;
    const Result<bool> isWhole =
        file.read([&](LedgerTable& table) { before = table.marks(); }).and_then([&] { return file.join(backup); });
    if (!isWhole)
        return failure(isWhole);
    std::vector<std::string> warnings;
    const auto settle = [&](LedgerTable& table) {
        reconcile(table, before, theirs);
        warnings = follow(table, theirs, brought);
        if (!*isWhole)
            warnings.emplace_back("some of the file's daily readings are damaged or cut off; the others are restored");
    };
    return file.read(settle).map([&] { return warnings; });
}

} // namespace bridge::meterdb

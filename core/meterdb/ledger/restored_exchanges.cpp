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

std::string warningOf(const NotedExchange& undone)
{
    const auto& [removed, fitted] = undone;
    const std::string old = removed.meter.id.text();
    const std::string successor = fitted.meter.id.text();
    return fmt::format("the backup lacks the exchange of meter {} for {} on {}, so reports now do too; if it was real, "
                       "enter it anew, with the new meter's key: 'meters replace {} {} --on {}{}{}'",
                       old, successor, isoText(fitted.day), old, successor, isoText(fitted.day),
                       removed.typed ? " --final " + removed.typed->text() : "",
                       fitted.typed ? " --initial " + fitted.typed->text() : "");
}

void takeBack(LedgerTable& table, const NotedExchange& exchange, const std::set<Address>& listed)
{
    for (Mark mark : {exchange.removed, exchange.fitted}) {
        mark.undoes = true;
        table.add(mark);
    }
    // The backup is from before the old meter was heard. Like any that a restore takes out, that keeps its days.
    if (const Mark& old = exchange.removed; !listed.contains(old.meter) && listed.contains(Address{old.meter.id}))
        table.add(Mark{Mark::Kind::Deleted, old.meter, old.notedAt, old.day, old.name, old.predecessor});
}

std::vector<std::string> follow(LedgerTable& table, const NotedExchanges& theirs, std::span<const Listed> brought)
{
    std::set<Address> listed;
    // Those that hold a place by the backup's word, or did so before or after one that does.
    std::set<MeterId> holders;
    std::set<std::pair<std::optional<MeterId>, MeterId>> inList;
    for (const Listed& one : brought) {
        listed.insert(one.meter);
        holders.insert(one.meter.id);
        inList.emplace(one.predecessor, one.meter.id);
    }
    const NotedExchanges ours = exchangesIn(table.marks());
    const NotedExchanges onlyTheirs = lackingIn(ours, theirs);
    NotedExchanges toMake;
    for (auto one = onlyTheirs.rbegin(); one != onlyTheirs.rend(); ++one) {
        if (holders.contains(one->fitted.meter.id)) {
            holders.insert(one->removed.meter.id);
            toMake.insert(toMake.begin(), *one);
        }
    }
    NotedExchanges toUndo;
    std::vector<std::string> warnings;
    for (const NotedExchange& one : lackingIn(theirs, ours)) {
        const MeterId old = one.removed.meter.id;
        // A backup may have lost its days.
        const bool isInList = toMake.empty() && inList.contains({old, one.fitted.meter.id});
        if (holders.contains(old) && !isInList) {
            holders.insert(one.fitted.meter.id);
            toUndo.insert(toUndo.begin(), one);
            warnings.push_back(warningOf(one));
        }
    }
    table.change([&] {
        for (const NotedExchange& one : toUndo)
            takeBack(table, one, listed);
        for (const NotedExchange& one : toMake) {
            table.add(one.removed);
            table.add(one.fitted);
        }
    });
    return warnings;
}

} // namespace

Result<std::vector<std::string>> restoreExchanges(LedgerFile& file, ByteView backup, std::span<const Listed> brought)
{
    const NotedExchanges theirs = exchangesIn(marksIn(backup));
    std::vector<std::string> warnings;
    return file.read([&](LedgerTable& table) { warnings = follow(table, theirs, brought); }).map([&] {
        return warnings;
    });
}

} // namespace bridge::meterdb

#include "meterdb/change/exchanges.h"

#include "base/text.h"
#include "meterdb/change/meter_edits.h"
#include "meterdb/meters/meter_name.h"

#include <algorithm>

namespace bridge::meterdb {
namespace {

const Meter* installedAs(const Draft& draft, const MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? draft.receiver().meters().find(*address) : nullptr;
}

Result<FormerEntry> entryOf(const Draft& draft, const MeterHandle& meter)
{
    if (const auto setup = draft.list().setupOf(meter))
        return FormerEntry{meter, *setup};
    return failure("meter {} is not {}", textOf(meter),
                   std::holds_alternative<Address>(meter) ? "installed" : "expected");
}

/// The old meter of the exchange that `successor` has come by.
Result<FormerEntry> replacedBy(const FormerEntry& successor)
{
    if (!successor.setup.beforeExchange.empty())
        return successor.setup.beforeExchange[0];
    return successor.setup.predecessor ? failure("the exchange that meter {} has come by is too far back to be changed",
                                                 textOf(successor.meter))
                                       : failure("meter {} has replaced no other", textOf(successor.meter));
}

std::optional<Total> lastTotalOf(const Draft& draft, const MeterHandle& meter)
{
    const Meter* heard = installedAs(draft, meter);
    const MainValues main = heard != nullptr ? keptMainValuesOf(*heard) : MainValues();
    const auto* total = main.layout < wmbus::MainLayout::Room ? main.find(quantitiesOf(main.layout)[0]) : nullptr;
    return total != nullptr ? std::optional(Total{*total->number(), total->quantity}) : std::nullopt;
}

/// A reading in litres or MWh, or the two the wrong way round, would go into a bill unnoticed.
void checkReadings(Draft& draft, const FormerEntry& old, const MeterHandle& successor, const ExchangeFacts& facts)
{
    const auto doubt = [&](const wmbus::Decimal& typed, const char* which, const MeterHandle& meter,
                           const Total& sent) {
        draft.consequences().lose(Loss::Kind::Reading,
                                  fmt::format("take {} as the {} reading of meter {}, which last sent {}", typed.text(),
                                              which, textOf(meter),
                                              wmbus::MainValue{sent.quantity, sent.amount}.textWithUnit()));
    };
    if (const auto& last = old.setup.totalWhenItLeft; last && facts.final) {
        const double sent = last->amount.approximate();
        if (const double given = facts.final->approximate(); given < sent - 0.1 || given > 2 * sent + 100)
            doubt(*facts.final, "final", old.meter, *last);
    }
    if (const auto last = lastTotalOf(draft, successor);
        last && facts.initial && facts.initial->approximate() > last->amount.approximate() + 1)
        doubt(*facts.initial, "initial", successor, *last);
}

/// The meter in the list that has replaced this one after that day.
std::optional<FormerEntry> laterSuccessorOf(const Draft& draft, const MeterHandle& meter, Date day)
{
    const auto* partial = std::get_if<ExpectedId>(&meter);
    const auto isIt = [&](const MeterHandle& old) {
        const auto* address = std::get_if<Address>(&old);
        return old == meter || (partial != nullptr && address != nullptr && partial->admits(*address));
    };
    const auto successors = draft.receiver().meters().successors();
    for (auto [next, end] = successors.equal_range(idOf(meter)); next != end; ++next)
        if (const auto other = entryOf(draft, next->second);
            other && other->setup.fitted.on > day && replacedBy(*other) && isIt(replacedBy(*other)->meter))
            return *other;
    return std::nullopt;
}

/// A place has one meter at a time, and a meter one place; or a bill would move to another month or flat.
Result<> checkOrderOfDays(const Draft& draft, const FormerEntry& old, const MeterHandle& successor,
                          const std::optional<Date>& on)
{
    if (!on)
        return {};
    const auto refuse = [&](const MeterHandle& meter, const char* event, Date day) {
        return failure("an exchange cannot have been on {}; meter {} was {} on {}, so correct that day first if it is "
                       "wrong, after "
                       "undoing any later exchange of that place",
                       isoText(*on), textOf(meter), event, isoText(day));
    };
    if (on < old.setup.fitted.on)
        return refuse(old.meter, "only put in", *old.setup.fitted.on);
    if (const auto other = laterSuccessorOf(draft, successor, *on))
        return refuse(successor, "only taken out", *other->setup.fitted.on);
    const auto moved = draft.list().setupOf(draft.list().listedAs(old.meter));
    if (moved && moved->fitted.on && moved->fitted.on < on && moved->slot != old.setup.slot)
        return refuse(old.meter, "put in elsewhere", *moved->fitted.on);
    return {};
}

/// These are taken as real exchanges, but are more often meant to correct the last one.
void questionSlips(Draft& draft, const FormerEntry& old, const MeterHandle& successor, const ExchangeFacts& facts)
{
    const std::string name = textOf(old.meter);
    const bool isUnheard = std::holds_alternative<ExpectedId>(old.meter);
    if (old.setup.predecessor == idOf(successor) && idOf(old.meter) != idOf(successor))
        draft.consequences().lose(
            Loss::Kind::Place, fmt::format("put meter {} back by a second exchange, and bill {} for the time between "
                                           "(to undo the first, use 'meters replace --undo {}')",
                                           textOf(successor), name, name));
    else if (old.setup.predecessor && isUnheard && facts.final)
        draft.consequences().lose(Loss::Kind::Reading,
                                  fmt::format("bill meter {}, which was never heard, up to {} (if its id was only "
                                              "mistyped, first use 'meters replace --undo {}')",
                                              name, facts.final->text(), name));
    else if (isUnheard || (facts.on && facts.on == old.setup.fitted.on))
        draft.consequences().note(fmt::format(
            "meter {} counts as a real meter that was exchanged; if its id was only mistyped, use 'meters replace "
            "--undo "
            "{}', and then 'meters replace {}'",
            name, textOf(successor),
            old.setup.predecessor ? "--undo " + name : fmt::format("{} {} --mistyped", name, textOf(successor))));
}

/// Nobody has set up a meter that installation mode picked up, and a spare from a list has no address yet.
bool mayBeInUse(const Draft& draft, const FormerEntry& entry, const MeterSetup& replaced)
{
    const MeterSetup& its = entry.setup;
    const Meter* installed = installedAs(draft, entry.meter);
    const bool isHeard = installed != nullptr && installed->heard.last;
    return (its.primary && its.hasGivenPrimary) ||
           (its.name.empty() ? its.key && (its.primary || isHeard) : replaced.name.empty() || isHeard);
}

/// The meter that a neighbour's device stood in for gets its entry; that is no exchange.
bool onlyStoodIn(const FormerEntry& old, const MeterHandle& successor)
{
    return old.setup.standsInFor && idOf(old.meter) == idOf(successor);
}

/// A mistyped id must not move another flat, even one whose entry a neighbour's device holds for the time being.
Result<> checkIsFree(Draft& draft, const FormerEntry& old, const MeterHandle& successor, const MeterEdit& edit)
{
    if (old.meter == draft.list().listedAs(successor))
        return failure("meter {} cannot replace itself", textOf(old.meter));
    const Meter* standIn = draft.list().standInFor(successor);
    const auto known = entryOf(draft, standIn != nullptr ? standIn->address : draft.list().listedAs(successor));
    if (!known)
        return {};
    const MeterSetup& its = known->setup;
    // Whatever its name is by now: that place would be left without a meter, and its bill would look whole.
    if (its.predecessor && known->meter != old.meter)
        return failure("meter {} has replaced {} already; if that was a mistake, first use 'meters replace --undo {}', "
                       "and if it has really moved, first exchange or delete it there",
                       textOf(successor), its.predecessor->text(), textOf(known->meter));
    if (!its.name.empty() && !old.setup.name.empty() && its.name != old.setup.name)
        return failure("meter {} is in the list as '{}'; if it really is the new one, first exchange it there, or use "
                       "'meters delete {}', which keeps its days under that name",
                       textOf(successor), its.name, textOf(known->meter));
    // Who gives the new meter's own key has not mistyped its id.
    const bool isVouchedFor = its.key && edit.key == std::make_optional(its.key);
    if (!isVouchedFor && !onlyStoodIn(old, successor) && mayBeInUse(draft, *known, old.setup))
        draft.consequences().lose(
            Loss::Kind::Place,
            fmt::format(
                "move meter {}, which is in the list {} and may be another flat's, from its own address and slot, "
                "and leave its earlier days out of reports",
                textOf(known->meter),
                !its.name.empty() ? fmt::format("as '{}'", its.name)
                : its.key         ? "with a key"
                                  : "with an address"));
    return {};
}

/// Gives the entries that are gone by it: that of `old`, and the successor's own if it had one.
Result<std::vector<FormerEntry>> takePlace(Draft& draft, const FormerEntry& old, const MeterHandle& successor,
                                           MeterEdit edit)
{
    // Not the wire id: under an unchanged secondary address, a head-end would take the new total for consumption.
    if (old.setup.primary)
        edit.primary = old.setup.primary;
    if (!old.setup.name.empty())
        edit.name = old.setup.name;
    edit.slot = old.setup.slot;
    edit.locked = old.setup.locked;
    edit.container = old.setup.container;
    return takeOut(draft, old.meter).and_then([&] {
        const auto own = entryOf(draft, draft.list().listedAs(successor, edit));
        return putMeter(draft, successor, edit).map([&] {
            const bool isGone = own && (own->meter == successor || !draft.list().setupOf(own->meter));
            return isGone ? std::vector{old, *own} : std::vector{old};
        });
    });
}

/// Keeps so many exchanges that can be undone; their keys must not pile up for ever.
void limitUndo(std::vector<FormerEntry>& entries, int exchanges)
{
    if (exchanges == 0)
        entries.clear();
    for (FormerEntry& entry : entries)
        limitUndo(entry.setup.beforeExchange, exchanges - 1);
}

/// A place remembers its meters, so that no old list brings one back.
Result<> setPast(Draft& draft, const MeterHandle& meter, const FormerEntry& old, std::optional<MeterId> predecessor,
                 const ExchangeFacts& fitted, std::vector<FormerEntry> beforeExchange)
{
    constexpr std::size_t MostEarlier = 32;
    constexpr int MostUndone = 2;
    std::vector<MeterId> earlier = old.setup.earlierMeters;
    for (const MeterId id : {old.setup.predecessor.value_or(idOf(old.meter)), idOf(old.meter)})
        if (std::ranges::count(earlier, id) == 0)
            earlier.push_back(id);
    std::erase_if(earlier, [&](MeterId id) { return id == predecessor || id == idOf(meter); });
    earlier.erase(earlier.begin(), earlier.end() - static_cast<std::ptrdiff_t>(std::min(earlier.size(), MostEarlier)));
    limitUndo(beforeExchange, MostUndone);

    MeterSetup setup = draft.list().setupOf(meter).value();
    setup.earlierMeters = earlier;
    setup.predecessor = predecessor;
    setup.fitted = fitted;
    setup.beforeExchange = std::move(beforeExchange);
    return draft.list().place(meter, setup);
}

/// The entry goes to another device or id, and keeps its past.
Result<> handOn(Draft& draft, const FormerEntry& old, const MeterHandle& meter, const MeterEdit& edit)
{
    return takePlace(draft, old, meter, edit).and_then([&](const auto&) {
        return setPast(draft, meter, old, old.setup.predecessor, old.setup.fitted, old.setup.beforeExchange);
    });
}

/// The meter may have sent on, and have been picked up again.
Result<MeterHandle> putBack(Draft& draft, FormerEntry former)
{
    const std::vector<MeterHandle> devices = candidatesFor(former.meter, draft.receiver().meters());
    const auto device = devices.size() == 1 ? draft.list().setupOf(devices[0]) : std::nullopt;
    if (const auto* entry = std::get_if<ExpectedId>(&former.meter);
        entry != nullptr && device && device->mayBeReplacedByFifo() && std::holds_alternative<Address>(devices[0])) {
        former.setup.holdEntry(*entry);
        former.setup.primary = former.setup.primary ? former.setup.primary : device->primary;
        former.meter = devices[0];
    }
    if (const auto present = entryOf(draft, draft.list().listedAs(former.meter))) {
        const MeterSetup& its = present->setup;
        if ((!its.name.empty() && its.name != former.setup.name) || its.predecessor)
            return failure("meter {} cannot come back, for it has another place by now; first undo that, or if it "
                           "never was there, give it its old name",
                           textOf(present->meter));
        former.setup.key = its.key ? its.key : former.setup.key;
        std::ignore = takeOut(draft, present->meter);
    }
    if (former.setup.primary)
        draft.list().notePrimaryGiven(*former.setup.primary);
    return draft.list().place(former.meter, former.setup).map([&] { return former.meter; });
}

/// For a command that enters anew the exchange that this meter has come by.
std::string optionsToRepeat(const MeterSetup& successor)
{
    const auto& [on, final, initial] = successor.fitted;
    return fmt::format("{}{}{}{}", on ? " --on " + isoText(*on) : "", final ? " --final " + final->text() : "",
                       initial ? " --initial " + initial->text() : "", successor.key ? " --key -" : "");
}

/// What an undo takes away, the user may need to enter the exchange anew.
void noteUndone(Draft& draft, const FormerEntry& successor)
{
    const auto after = draft.list().setupOf(draft.list().listedAs(successor.meter));
    if (successor.setup.key && successor.setup.key != after.value_or(MeterSetup()).key)
        draft.consequences().lose(
            Loss::Kind::WorkingKey,
            fmt::format("delete the key of meter {}, which came with the exchange", textOf(successor.meter)));
    const auto& [on, final, initial] = successor.setup.fitted;
    if (on)
        draft.consequences().note(
            fmt::format("the exchange had the day {}; to enter it anew, give that as --on", isoText(*on)));
    if (final)
        draft.consequences().note(fmt::format("it had the final reading {}; give that as --final", final->text()));
    if (initial)
        draft.consequences().note(
            fmt::format("it had the initial reading {}; give that as --initial", initial->text()));
}

} // namespace

Result<> replaceMeter(Draft& draft, const MeterHandle& old, const MeterHandle& successor, const MeterEdit& edit,
                      const ExchangeFacts& facts, std::optional<Date> today)
{
    auto former = entryOf(draft, old);
    if (auto isFree = former ? checkIsFree(draft, *former, successor, edit) : failure(former); !isFree)
        return isFree;
    if (onlyStoodIn(*former, successor)) {
        MeterEdit keyed = edit;
        keyed.key = edit.key.value_or(former->setup.key);
        return handOn(draft, *former, successor, keyed);
    }
    if (auto possible = checkOrderOfDays(draft, *former, successor, facts.on); !possible)
        return possible;
    if (const auto total = lastTotalOf(draft, old))
        former->setup.totalWhenItLeft = total;
    const ExchangeFacts fitted{facts.on ? facts.on : today, facts.final, facts.initial};
    checkReadings(draft, *former, successor, facts);
    questionSlips(draft, *former, successor, fitted);

    draft.change().exchange = {facts, Exchange::Step::Made, *former, successor, old};
    return takePlace(draft, *former, successor, edit).and_then([&](const std::vector<FormerEntry>& gone) {
        return setPast(draft, successor, *former, idOf(old), fitted, gone);
    });
}

Result<> correctExchange(Draft& draft, const MeterHandle& successor, const ExchangeFacts& facts)
{
    const auto old = entryOf(draft, successor).and_then(replacedBy);
    if (auto possible = old ? checkOrderOfDays(draft, *old, successor, facts.on) : failure(old); !possible)
        return possible;
    checkReadings(draft, *old, successor, facts);

    draft.change().exchange = {facts, Exchange::Step::Corrected, *old, successor};
    MeterSetup setup = draft.list().setupOf(successor).value();
    const ExchangeFacts before = setup.fitted;
    setup.fitted = {facts.on ? facts.on : before.on, facts.final ? facts.final : before.final,
                    facts.initial ? facts.initial : before.initial};
    return draft.list().place(successor, setup);
}

Result<MeterHandle> undoExchange(Draft& draft, const MeterHandle& successor)
{
    const auto present = entryOf(draft, successor);
    const auto old = present.and_then(replacedBy);
    if (!old)
        return failure(old);
    const std::optional<Date>& day = present->setup.fitted.on;
    if (const auto other = day ? laterSuccessorOf(draft, old->meter, *day) : std::nullopt)
        return failure("meter {} cannot come back, for it has had another place since; first use 'meters replace "
                       "--undo {}'",
                       textOf(old->meter), textOf(other->meter));

    std::ignore = takeOut(draft, successor);
    auto back = putBack(draft, *old);
    if (const auto& before = present->setup.beforeExchange; back && before.size() > 1)
        if (auto own = putBack(draft, before[1]); !own)
            return own;
    noteUndone(draft, *present);
    draft.change().exchange = {{}, Exchange::Step::Undone, *old, successor};
    if (!draft.list().setupOf(successor))
        draft.change().exchange->leaving = successor;
    return back;
}

Result<> correctId(Draft& draft, const MeterHandle& mistyped, const MeterHandle& right, MeterEdit edit)
{
    const auto former = entryOf(draft, mistyped);
    if (auto isFree = former ? checkIsFree(draft, *former, right, edit) : failure(former); !isFree)
        return isFree;
    const MeterSetup& its = former->setup;
    if (its.predecessor && !onlyStoodIn(*former, right))
        return failure("meter {} has come by an exchange, which must be undone; use 'meters replace --undo {}', and "
                       "then 'meters replace {} {}{}'",
                       textOf(mistyped), textOf(mistyped), its.predecessor->text(), textOf(right),
                       optionsToRepeat(its));
    if (const Meter* meter = installedAs(draft, mistyped); meter != nullptr && !keptMainValuesOf(*meter).values.empty())
        return failure("meter {} has given readings, which are not another's; exchange it, or delete it with its days",
                       textOf(mistyped));
    const auto takeOver = [](auto& given, const auto& value) {
        if (!given && value)
            given = value;
    };
    const auto own = draft.list().setupOf(draft.list().listedAs(right)).value_or(MeterSetup()).key;
    if (!own || onlyStoodIn(*former, right))
        takeOver(edit.key, its.key);
    else if (!edit.key && its.key && its.key != own)
        draft.consequences().note(
            fmt::format("meter {} keeps the key that it had, which is not that of {}; change it if it does not fit",
                        textOf(right), textOf(mistyped)));
    takeOver(edit.wireId, its.wireId);
    takeOver(edit.adapter, its.adapter);
    takeOver(edit.keepsLayouts, its.keepsLayouts);

    if (!onlyStoodIn(*former, right))
        draft.change().exchange = {{}, Exchange::Step::Mistyped, *former, right, mistyped};
    return handOn(draft, *former, right, edit);
}

} // namespace bridge::meterdb

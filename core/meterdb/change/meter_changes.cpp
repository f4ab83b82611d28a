#include "meterdb/change/meter_changes.h"

namespace bridge::meterdb {
namespace {

/// A stand-in that gets a key of its own is either the entry's meter, whose key was wrong, or another device. Only a
/// name tells which. With another one, the entry waits again for its meter.
Result<> settleStandIn(Draft& draft, const MeterHandle& meter, const MeterEdit& edit)
{
    MeterSetup held = draft.list().setupOf(meter).value_or(MeterSetup());
    // What names the device more exactly than the entry does may not be meant for the entry.
    const bool isForEntry =
        edit.keyIsFor && (!edit.keyIsFor->manufacturer || (held.standsInFor && held.standsInFor->manufacturer));
    if (!held.standsInFor || held.isConfirmed || held.name.empty() || isForEntry ||
        edit.key == std::make_optional(held.key))
        return {};
    if (!edit.key) {
        if (const std::string name = edit.appliedTo(held).name; !name.empty() && name != held.name)
            draft.consequences().lose(Loss::Kind::Place,
                                      fmt::format("rename the entry '{}', for which meter {} only stands in (if that "
                                                  "is another device, give it its own key, or none, with the name)",
                                                  held.name, textOf(meter)));
        return {};
    }
    const std::string stays =
        fmt::format("make meter {}, which only stands in for '{}', that meter for good, and drop the entry's key",
                    textOf(meter), held.name);
    if (!edit.name && *edit.key)
        draft.consequences().lose(Loss::Kind::Place,
                                  stays + " (if it is another device, give it another name with the key)");
    else if (!edit.name)
        draft.consequences().note("this does " + stays);
    const ExpectedId entry = *std::exchange(held.standsInFor, std::nullopt);
    if (!edit.contradicts(held) || draft.list().setupOf(entry))
        return {};
    draft.consequences().note(
        fmt::format("meter {} only stood in for '{}', which is expected again with its key and addresses",
                    textOf(meter), held.name));
    return draft.list().place(meter, std::nullopt).and_then([&] { return draft.list().place(entry, held); });
}

/// A full address with another key, and no name to go by, may be another device: the entry then stays, with its key.
MeterHandle entryFor(Draft& draft, const MeterHandle& meter, const MeterEdit& edit)
{
    const MeterHandle entry = draft.list().listedAs(meter, edit);
    if (const Meter* standIn = draft.list().setupOf(entry) ? nullptr : draft.list().standInFor(meter);
        standIn != nullptr && draft.list().setupOf(standIn->address))
        draft.consequences().note(
            fmt::format("meter {} is added beside {}, which stands in for '{}'; if they are meant as one, delete that",
                        textOf(meter), standIn->address.text(), standIn->setup.name));
    const MeterSetup its = draft.list().setupOf(entry).value_or(MeterSetup());
    if (entry == meter || !std::holds_alternative<Address>(meter) || edit.name || its.name.empty() || !its.key ||
        !edit.key || !*edit.key || *edit.key == its.key)
        return entry;
    draft.consequences().note(fmt::format("meter {} is added beside the entry {} ('{}'), which has another key",
                                          textOf(meter), textOf(entry), its.name));
    return meter;
}

void confirmOrHold(MeterSetup& setup, const Address& meter, const MeterEdit& edit, bool isNew)
{
    setup.isConfirmed = setup.isConfirmed || (!edit.keyIsFor && (isNew || (edit.key && setup.key)));
    if (edit.key || (isNew && edit.keyIsFor))
        setup.holdEntry(edit.keyIsFor && edit.keyIsFor->admits(meter) ? edit.keyIsFor : std::nullopt);
}

void clearOutdatedTrust(Draft& draft, const Address& meter, const MeterSetup& after, bool setsKey, bool isNew)
{
    const Meter* installed = draft.receiver().meters().find(meter);
    if (setsKey || (isNew && (installed != nullptr || after.key)))
        draft.list().clearTrustInKeyOf(meter);
    else if (installed != nullptr && installed->setup.adapter != after.adapter &&
             reliesOn(installed->heard.trust, KeyRole::Adapter))
        draft.change().trustCleared.insert(meter);
}

Result<> takeOut(Draft& draft, const MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    if (!draft.list().setupOf(meter))
        return failure("meter {} is not {}", textOf(meter), address != nullptr ? "installed" : "expected");
    if (address != nullptr)
        draft.list().clearTrustInKeyOf(*address);
    return draft.list().place(meter, std::nullopt);
}

/// Either its id was mistyped at the last exchange, or its radio is dead.
void noteUnheardSuccessor(Draft& draft, const MeterHandle& meter, const ExchangeFacts& facts)
{
    if (facts.final)
        draft.consequences().lose(
            Loss::Kind::Reading,
            fmt::format(
                "bill meter {}, which was never heard, up to {} (if its id was only mistyped, leave out --final)",
                textOf(meter), facts.final->text()));
    else
        draft.consequences().note(fmt::format(
            "meter {} was never heard, so its id counts as mistyped, and it gets no row in a report", textOf(meter)));
}

/// With its unit; empty if the meter has sent none.
std::string lastTotalOf(const Draft& draft, const MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    const Meter* heard = address != nullptr ? draft.receiver().meters().find(*address) : nullptr;
    const MainValues main = heard != nullptr ? keptMainValuesOf(*heard) : MainValues();
    const auto* total = main.layout < wmbus::MainLayout::Room ? main.find(quantitiesOf(main.layout)[0]) : nullptr;
    return total != nullptr ? total->textWithUnit() : "";
}

/// A reading in litres or MWh, or the two the wrong way round, would go into a bill unnoticed.
void checkTyped(Draft& draft, const MeterHandle& meter, const std::string& lastTotal,
                const std::optional<wmbus::Decimal>& typed, bool isFinal)
{
    const auto total = wmbus::Decimal::parse(lastTotal.substr(0, lastTotal.find(' ')));
    if (!typed || !total)
        return;
    const double sent = total->approximate();
    const double given = typed->approximate();
    if (isFinal ? given < sent - 0.1 || given > 2 * sent + 100 : given > sent + 1)
        draft.consequences().lose(Loss::Kind::Reading,
                                  fmt::format("take {} as the {} reading of meter {}, which last sent {}",
                                              typed->text(), isFinal ? "final" : "initial", textOf(meter), lastTotal));
}

std::string totalLeftBy(const Draft& draft, const MeterHandle& old, const MeterSetup& its)
{
    const std::string total = lastTotalOf(draft, old);
    return total.empty() ? its.totalWhenItLeft : total;
}

/// Nobody has set up a meter that installation mode picked up, and a spare from a list has no address yet.
bool mayBeInUse(const Draft& draft, const MeterHandle& meter, const MeterSetup& its, const MeterSetup& replaced)
{
    const auto* address = std::get_if<Address>(&meter);
    const Meter* installed = address != nullptr ? draft.receiver().meters().find(*address) : nullptr;
    const bool isHeard = installed != nullptr && installed->heard.last;
    return (its.primary && its.hasGivenPrimary) ||
           (its.name.empty() ? its.key && (its.primary || isHeard) : replaced.name.empty() || isHeard);
}

/// The right id takes over all that was set for the mistyped one, but keeps a key of its own.
Result<> takeOverMistyped(Draft& draft, const MeterHandle& mistyped, const MeterSetup& its,
                          const MeterHandle& successor, const ExchangeFacts& facts, MeterEdit& edit)
{
    const auto* address = std::get_if<Address>(&mistyped);
    const Meter* meter = address != nullptr ? draft.receiver().meters().find(*address) : nullptr;
    if (meter != nullptr && !keptMainValuesOf(*meter).values.empty())
        return failure("meter {} has given readings, which are not another's; exchange it, or delete it with its days",
                       address->text());
    if (facts.final || (!facts.isEmpty() && !its.predecessor))
        return failure("correcting an id is no exchange, so leave out the readings and the day");
    const auto takeOver = [](auto& given, const auto& value) {
        if (!given && value)
            given = value;
    };
    auto own = draft.list().setupOf(draft.list().listedAs(successor)).value_or(MeterSetup()).key;
    if (const auto former = std::ranges::find(its.formerKeys, idOf(successor), &FormerKey::meter);
        !own && former != its.formerKeys.end())
        own = former->key;
    if (!own)
        takeOver(edit.key, its.key);
    else if (!edit.key && its.key && its.key != own)
        draft.consequences().note(
            fmt::format("meter {} keeps the key that it had, which is not that of {}; change it if it does not fit",
                        textOf(successor), textOf(mistyped)));

    takeOver(edit.wireId, its.wireId);
    takeOver(edit.adapter, its.adapter);
    takeOver(edit.keepsLayouts, its.keepsLayouts);
    return {};
}

/// Puts `successor` in the place that `former` had, which remembers its meters so that no old list brings one back, and
/// their last keys so that an undo does.
Result<> putSuccessor(Draft& draft, const MeterHandle& successor, MeterEdit edit, const MeterSetup& former,
                      const MeterHandle& leaving, std::optional<MeterId> predecessor, bool hasReadings = false)
{
    constexpr std::size_t MostEarlier = 32;
    const MeterId old = idOf(leaving);
    const std::string total = predecessor == old ? totalLeftBy(draft, leaving, former) : former.predecessorsTotal;

    std::vector<MeterId> earlier = former.earlierMeters;
    for (const MeterId id : {former.predecessor.value_or(old), old})
        if (std::ranges::count(earlier, id) == 0)
            earlier.push_back(id);
    std::erase_if(earlier, [&](MeterId id) { return id == predecessor || id == idOf(successor); });
    earlier.erase(earlier.begin(), earlier.end() - static_cast<std::ptrdiff_t>(std::min(earlier.size(), MostEarlier)));
    std::vector<FormerKey> keys = former.formerKeys;
    if (const auto own = std::ranges::find(keys, idOf(successor), &FormerKey::meter);
        own != keys.end() && !edit.key &&
        !draft.list().setupOf(draft.list().listedAs(successor)).value_or(MeterSetup()).key)
        edit.key = own->key;
    std::erase_if(keys, [&](const FormerKey& one) {
        return one.meter != predecessor || one.meter == old || one.meter == idOf(successor);
    });
    if (former.key && (old != idOf(successor) || predecessor == old))
        keys.push_back({old, *former.key});
    return putMeter(draft, successor, edit).and_then([&] {
        MeterSetup placed = draft.list().setupOf(successor).value();
        placed.predecessor = predecessor;
        placed.earlierMeters = earlier;
        placed.formerKeys = keys;
        placed.predecessorsTotal = total;
        // With readings, it is a new exchange, whose id may be mistyped like any other.
        placed.cameBack =
            old != idOf(successor) && former.predecessor == idOf(successor) && (predecessor != old || !hasReadings);
        placed.totalWhenItLeft = placed.cameBack ? former.predecessorsTotal : "";

        return draft.list().place(successor, placed);
    });
}

/// Tells the ledger which meter the successor really follows, and puts it in.
Result<> makeExchange(Draft& draft, const MeterHandle& old, const MeterHandle& successor, const MeterEdit& edit,
                      const MeterSetup& former, const ExchangeFacts& facts)
{
    if (facts.correctsId) {
        draft.change().exchange = {facts, old, successor, former.predecessor.value_or(idOf(old))};
        return putSuccessor(draft, successor, edit, former, old, former.predecessor);
    }
    // An entry that no meter has answered to was perhaps only mistyped.
    const bool isKnownRight = std::holds_alternative<Address>(old) || former.cameBack;
    const bool wasThere = isKnownRight || facts.final;
    const MeterId predecessor = wasThere ? idOf(old) : former.predecessor.value_or(idOf(old));
    if (wasThere || former.predecessor || !facts.isEmpty())
        draft.change().exchange = {facts, old, successor, predecessor};
    if (former.predecessor && former.predecessor != idOf(old) && !isKnownRight)
        noteUnheardSuccessor(draft, old, facts);
    if (wasThere && former.predecessor == idOf(successor) && !facts.on)
        draft.consequences().note(
            "if this undoes the earlier exchange, give the command again with that one's day as --on");
    return putSuccessor(draft, successor, edit, former, old, predecessor, facts.final || facts.initial);
}

} // namespace

Result<> putMeter(Draft& draft, const MeterHandle& meter, const MeterEdit& edit)
{
    if (auto settled = settleStandIn(draft, meter, edit); !settled)
        return settled;
    const std::optional<MeterSetup> before = draft.list().setupOf(meter);
    if (edit.primary && *edit.primary)
        draft.list().notePrimaryGiven(**edit.primary);
    const MeterHandle entry = entryFor(draft, meter, edit);
    const MeterSetup inherited = draft.list().setupOf(entry).value_or(MeterSetup());
    if (edit.key && inherited.key)
        draft.noteLockOut(draft.keyGuard().lockedOutBy(meter, *inherited.key, *edit.key), "key", edit.key->has_value());
    const auto* address = std::get_if<Address>(&meter);
    if (entry != meter)
        std::ignore = draft.list().place(entry, std::nullopt);
    MeterSetup after = edit.appliedTo(inherited);
    after.hasGivenPrimary = after.hasGivenPrimary || after.primary != inherited.primary;
    const auto place = [&] {
        return draft.list().place(meter, after).map([&] {
            if (after.key && (!inherited.key || after.name != inherited.name))
                draft.list().noteKeyed(meter);
        });
    };
    if (address == nullptr) {
        after.standsInFor.reset();
        return place();
    }

    if (!before && !edit.primary && !after.primary)
        after.primary = draft.list().lowestFreePrimary();
    // The entry's own key once more says nothing of whether this is its meter.
    if (!before || !before->standsInFor || before->key != after.key)
        confirmOrHold(after, *address, edit, !before);
    // No label shows the version, so a full address from a person or a master is a guess until it is heard.
    if (const auto* waiting = std::get_if<ExpectedId>(&entry); waiting != nullptr && after.isConfirmed)
        after.standsInFor = *waiting;
    else if (inherited.hasVersionInDoubt())
        after.standsInFor = inherited.standsInFor;

    clearOutdatedTrust(draft, *address, after, edit.key.has_value(), !before);
    return place();
}

Result<> editMeter(Draft& draft, const Address& address, const MeterEdit& edit)
{
    if (!draft.list().setupOf(address))
        return failure("meter {} is not installed", address.text());
    return putMeter(draft, address, edit);
}

Result<> deleteMeter(Draft& draft, const MeterHandle& meter)
{
    if (const auto setup = draft.list().setupOf(meter); setup && setup->standsInFor)
        draft.consequences().note(
            fmt::format("meter {} only stood in for the entry {}, whose name and key go with it; if it was a "
                        "neighbour's, add the entry again with its manufacturer",
                        textOf(meter), setup->standsInFor->text()));
    return takeOut(draft, meter);
}

Result<> replaceMeter(Draft& draft, const MeterHandle& old, const MeterHandle& successor, MeterEdit edit,
                      const ExchangeFacts& facts)
{
    if (old == draft.list().listedAs(successor))
        return failure("meter {} cannot replace itself", textOf(old));
    const std::optional<MeterSetup> former = draft.list().setupOf(old);
    // A mistyped id must not move another flat, even one whose entry a neighbour's device holds for the time being.
    const Meter* standIn = draft.list().standInFor(successor);
    const MeterHandle listed = standIn != nullptr ? standIn->address : draft.list().listedAs(successor);
    const auto known = draft.list().setupOf(listed);
    if (known && former && !known->name.empty() && !former->name.empty() && known->name != former->name)
        return failure("meter {} is in the list as '{}'; if it really is the new one, first clear that name with "
                       "'meters set {} --name \"\"'",
                       textOf(successor), known->name, textOf(listed));
    if (auto deleted = takeOut(draft, old); !deleted)
        return deleted;
    // Not the wire id: under an unchanged secondary address, a head-end would take the new total for consumption.
    if (former->primary)
        edit.primary = former->primary;
    if (!former->name.empty())
        edit.name = former->name;
    edit.slot = former->slot;
    edit.locked = former->locked;
    edit.container = former->container;
    // Who gives the new meter's own key has not mistyped its id.
    const bool isVouchedFor = known && known->key && edit.key == std::make_optional(known->key);
    if (auto taken = facts.correctsId ? takeOverMistyped(draft, old, *former, successor, facts, edit) : Result<>();
        !taken)
        return taken;
    // The meter that a neighbour's device stood in for gets its entry; that is no exchange.
    if (former->standsInFor && idOf(old) == idOf(successor)) {
        edit.key = edit.key.value_or(former->key);
        return putSuccessor(draft, successor, edit, *former, old, former->predecessor);
    }
    if (known && !isVouchedFor && mayBeInUse(draft, listed, *known, *former))
        draft.consequences().lose(
            Loss::Kind::Place,
            fmt::format(
                "move meter {}, which is in the list {} and may be another flat's, from its own address and slot",
                textOf(listed),
                !known->name.empty() ? fmt::format("as '{}'", known->name)
                : known->key         ? "with a key"
                                     : "with an address"));
    checkTyped(draft, old, totalLeftBy(draft, old, *former), facts.final, true);
    checkTyped(draft, successor, lastTotalOf(draft, successor), facts.initial, false);

    return makeExchange(draft, old, successor, edit, *former, facts);
}

Result<> correctExchange(Draft& draft, const MeterHandle& successor, const ExchangeFacts& facts)
{
    const MeterSetup its = draft.list().setupOf(successor).value();
    const MeterId old = its.predecessor.value();
    if (its.cameBack && old == idOf(successor))
        return failure("the exchange of meter {} was undone, so there is none to correct", textOf(successor));
    checkTyped(draft, ExpectedId{old}, its.predecessorsTotal, facts.final, true);
    checkTyped(draft, successor, lastTotalOf(draft, successor), facts.initial, false);

    draft.change().exchange = {facts, ExpectedId{old}, successor, old, true};
    return {};
}

Result<> lockAllMeters(Draft& draft, bool locked)
{
    std::vector<Address> all;
    for (const auto& entry : draft.change().meters)
        all.push_back(entry.first);
    draft.receiver().meters().forEach([&](const Meter& meter) {
        all.push_back(meter.address);
        return true;
    });
    for (const Address& address : all)
        if (draft.list().setupOf(address))
            if (auto done = putMeter(draft, address, {.locked = locked}); !done)
                return done;
    return {};
}

Result<> supplyFormat(Draft& draft, const Address& address, ByteView format)
{
    if (!wmbus::isValidFormat(format) || format.size() > 255)
        return failure("a format is the DIF and VIF bytes of each record, without values, such as 0413 4413 426C");
    const Meter* meter = draft.receiver().meters().find(address);
    if (meter == nullptr || !meter->heard.last || !meter->heard.last->signature)
        return failure("no compact frame has been read from meter {}, so there is no signature to check against",
                       address.text());
    if (const auto signature = wmbus::signatureOf(format); signature != meter->heard.last->signature)
        return failure("this format has the signature {:04X}, but the meter sends {:04X}", signature.value,
                       meter->heard.last->signature->value);
    draft.change().suppliedFormats.push_back(toBytes(format));
    return {};
}

} // namespace bridge::meterdb

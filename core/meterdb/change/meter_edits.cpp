#include "meterdb/change/meter_edits.h"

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

/// Whether the meter has `entry`, whose setup was `inherited`, for good or for the time being.
void settleDoubt(MeterSetup& after, const Address& meter, const MeterEdit& edit,
                 const std::optional<MeterSetup>& before, const MeterHandle& entry, const MeterSetup& inherited)
{
    // The entry's own key once more says nothing of whether this is its meter.
    if (!before || !before->standsInFor || before->key != after.key)
        confirmOrHold(after, meter, edit, !before);
    // No label shows the version, so a full address from a person or a master is a guess until it is heard.
    if (const auto* waiting = std::get_if<ExpectedId>(&entry); waiting != nullptr && after.isConfirmed)
        after.standsInFor = *waiting;
    else if (inherited.hasVersionInDoubt())
        after.standsInFor = inherited.standsInFor;
    else if (!before && after.key && after.isConfirmed && edit.hasVersionInDoubt.value_or(true))
        after.standsInFor = ExpectedId{meter.id, meter.manufacturer};
    if (!before && edit.hasVersionInDoubt.value_or(false) && edit.keyIsFor && edit.keyIsFor->admits(meter)) {
        after.isConfirmed = true;
        after.standsInFor = edit.keyIsFor;
    }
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
    settleDoubt(after, *address, edit, before, entry, inherited);
    clearOutdatedTrust(draft, *address, after, edit.key.has_value(), !before);
    return place();
}

Result<> editMeter(Draft& draft, const Address& address, const MeterEdit& edit)
{
    if (!draft.list().setupOf(address))
        return failure("meter {} is not installed", address.text());
    return putMeter(draft, address, edit);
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

Result<> deleteMeter(Draft& draft, const MeterHandle& meter)
{
    const auto setup = draft.list().setupOf(meter);
    if (setup && !setup->beforeExchange.empty() && setup->beforeExchange[0].setup.key)
        draft.consequences().note(fmt::format("the key of meter {}, which {} had replaced, is deleted too, and that "
                                              "exchange stays in reports; a backup can bring both meters' keys back",
                                              textOf(setup->beforeExchange[0].meter), textOf(meter)));
    if (setup && setup->standsInFor && !setup->isConfirmed)
        draft.consequences().note(
            fmt::format("meter {} only stood in for the entry {}, whose name and key go with it; if it was a "
                        "neighbour's, add the entry again with its manufacturer",
                        textOf(meter), setup->standsInFor->text()));
    return takeOut(draft, meter);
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

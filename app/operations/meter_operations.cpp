#include "app/operations/meter_operations.h"

#include "app/lists/cells.h"

namespace bridge::app {

using meterdb::MeterHandle;

namespace {

Result<MeterHandle> newMeter(const std::string& text, const meterdb::MeterList& meters)
{
    auto name = parseAnyId(text);
    if (name && !candidatesFor(*name, meters).empty())
        return failure("meter {} is in the list already; 'meters set' changes it", meterdb::textOf(*name));
    return name;
}

/// A full address takes over the entry that waits for it, which must not cost that its name or key unsaid.
Result<> checkEntryIsKept(const meterdb::Draft& draft, const MeterHandle& meter, const meterdb::MeterEdit& edit)
{
    const MeterHandle entry = draft.list().listedAs(meter, edit);
    const meterdb::MeterSetup before = draft.list().setupOf(entry).value_or(meterdb::MeterSetup());
    const meterdb::MeterSetup after = edit.appliedTo(before);
    if (entry == meter ||
        ((before.name.empty() || before.name == after.name) && (!before.key || before.key == after.key)))
        return {};
    return failure("meter {} is expected already, as {}, with another name or key; 'meters set' changes it",
                   meterdb::textOf(meter), meterdb::textOf(entry));
}

std::vector<MeterHandle> listedOf(std::vector<MeterHandle> only, const meterdb::MeterList& meters)
{
    if (only.empty())
        return meters.handles();
    std::set<MeterHandle> seen;
    std::erase_if(only,
                  [&](const MeterHandle& meter) { return !meters.contains(meter) || !seen.insert(meter).second; });
    return only;
}

Result<> supplyFormat(meterdb::Draft& draft, const MeterHandle& meter, ByteView format)
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? meterdb::supplyFormat(draft, *address, format)
                              : failure("the meter must be heard before its format can be checked");
}

} // namespace

Result<MeterHandle> parseAnyId(const std::string& text)
{
    const auto own = meterdb::parseMeterName(text);
    const auto asInLists = parseIdCell(tidyCell(text));
    return own || !(asInLists || isScientific(text)) ? own : asInLists;
}

meterdb::MeterEdit editFor(const std::string& text, const MeterHandle& meter, meterdb::MeterEdit edit)
{
    const MeterHandle name = parseAnyId(text).value_or(Address());
    const auto* partial = std::get_if<meterdb::ExpectedId>(&name);
    if (partial != nullptr && partial->id == meterdb::idOf(meter))
        edit.keyIsFor = *partial;
    return edit;
}

DescribeChange describing(const std::shared_ptr<ChangedMeter>& changed, StoredReceiver& stored)
{
    return [changed, &stored](const std::vector<std::string>& warnings) {
        // A telegram that waited for the change may have installed or replaced the meter since.
        const auto listed = candidatesFor(changed->meter.summary.meter, stored.receiver().meters());
        if (!listed.empty())
            changed->meter = detailsOf(listed[0], stored.receiver(), stored.clock().mark(), false);
        changed->warnings = warnings;
        return *changed;
    };
}

Result<MeterHandle> listedMeter(const std::string& text, const meterdb::MeterList& meters)
{
    return resolveMeter(text, parseAnyId(text), meters);
}

Result<const meterdb::Meter*> Operations::findMeter(const std::string& text) const
{
    return listedMeter(text, receiver().meters()).map([&](const MeterHandle& meter) {
        const auto* address = std::get_if<Address>(&meter);
        return address != nullptr ? receiver().meters().find(*address) : nullptr;
    });
}

void Operations::perform(const ListMeters& request, const ReplyTo<ListMeters>& reply)
{
    if (request.only.size() > Listing::MetersInPage)
        return reply(failure("at most {} meters can be named", Listing::MetersInPage));
    if (request.goesOn && !m_transfers->listing)
        return reply(failure("no listing is under way"));
    StoredReceiver& stored = m_target.stored;
    const auto sendPage = [request, reply, &stored, transfers = m_transfers] {
        std::optional<Listing>& listing = transfers->listing;
        if (!request.goesOn)
            listing.emplace(stored, listedOf(request.only, stored.receiver().meters()), request.withKeys);
        MeterPage page{listing->takePage(), listing->hasMore()};
        if (!page.hasMore)
            listing.reset();
        request.at ? replyWithTotalsOn(request, stored, std::move(page), reply) : reply(std::move(page));
    };
    request.goesOn ? sendPage() : stored.committer().whenListIsWhole(sendPage);
}

void Operations::perform(const ShowMeter& request, const ReplyTo<ShowMeter>& reply)
{
    reply(listedMeter(request.meter, receiver().meters()).map([&](const MeterHandle& meter) {
        return detailsOf(meter, receiver(), m_target.stored.clock().mark(), request.withKeys);
    }));
}

void Operations::perform(const PutMeter& request, const ReplyTo<PutMeter>& reply)
{
    const auto changed = std::make_shared<ChangedMeter>();
    const auto edit = [request, changed](meterdb::Draft& draft) -> Result<> {
        const auto meter = (request.isNew ? newMeter : listedMeter)(request.meter, draft.receiver().meters());
        if (!meter)
            return failure(meter);
        changed->meter.summary.meter = *meter;
        draft.consentToLoss(request.acceptsLoss);
        draft.consequences().consentToKeyLoss(request.acceptsKeyLoss);
        meterdb::MeterEdit given = editFor(request.meter, *meter, request.edit);
        // A key for "Flat 1" is the entry's, whichever device holds that.
        if (const auto held = draft.list().setupOf(*meter); held && !parseAnyId(request.meter))
            given.keyIsFor = held->standsInFor;
        const Result<> done = checkEntryIsKept(draft, *meter, request.edit).and_then([&] {
            return meterdb::putMeter(draft, *meter, given);
        });
        return done && request.format ? supplyFormat(draft, *meter, *request.format) : done;
    };
    commit(edit, thenReply(reply, describing(changed, m_target.stored)));
}

void Operations::perform(const LockMeters& request, const ReplyTo<LockMeters>& reply)
{
    const auto edit = [request](meterdb::Draft& draft) {
        Result<> done;
        for (auto text = request.meters.begin(); done && text != request.meters.end(); ++text)
            done = listedMeter(*text, draft.receiver().meters()).and_then([&](const MeterHandle& meter) {
                return meterdb::putMeter(draft, meter, {.locked = request.locked});
            });
        return done;
    };
    commit(edit, thenReply(reply));
}

void Operations::perform(const GetKeysFor& request, const ReplyTo<GetKeysFor>& reply)
{
    reply(TelegramKeys{receiver().listener().keysFor(request.telegram, m_target.stored.clock().moment().date)});
}

void Operations::perform(const TryKey& request, const ReplyTo<TryKey>& reply)
{
    reply(findMeter(request.meter).map([&](const meterdb::Meter* meter) {
        return meter != nullptr ? TriedKey{keyStateWith(*meter, request.key)} : TriedKey();
    }));
}

void Operations::perform(const GetLayers& request, const ReplyTo<GetLayers>& reply)
{
    reply(findMeter(request.meter).map([&](const meterdb::Meter* meter) {
        const meterdb::Reading* kept = meter != nullptr ? meter->heard.newest() : nullptr;
        return kept != nullptr ? layersOf(kept->reception, receiver().listener().decodeAgain(*meter, *kept))
                               : std::vector<Layer>();
    }));
}

} // namespace bridge::app

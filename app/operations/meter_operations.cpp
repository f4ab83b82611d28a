#include "app/lists/cells.h"
#include "app/operations/operations.h"

namespace bridge::app {
namespace {

using meterdb::MeterHandle;

/// Our own spelling, or else any that a list may have.
Result<MeterHandle> parseAnyId(const std::string& text)
{
    const auto own = meterdb::parseMeterName(text);
    const auto asInLists = parseIdCell(tidyCell(text));
    return own || !(asInLists || isScientific(text)) ? own : asInLists;
}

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

Result<MeterHandle> listedOrNewMeter(const std::string& text, const meterdb::MeterList& meters)
{
    auto name = parseAnyId(text);
    const bool isNew = name && candidatesFor(*name, meters).empty() && metersNamed(text, meters).empty();
    return isNew ? name : listedMeter(text, meters);
}

meterdb::MeterEdit editFor(const std::string& text, const MeterHandle& meter, meterdb::MeterEdit edit)
{
    const MeterHandle name = parseAnyId(text).value_or(Address());
    const auto* partial = std::get_if<meterdb::ExpectedId>(&name);
    if (partial != nullptr && partial->id == meterdb::idOf(meter))
        edit.keyIsFor = *partial;
    return edit;
}

Result<> supplyFormat(meterdb::Draft& draft, const MeterHandle& meter, ByteView format)
{
    const auto* address = std::get_if<Address>(&meter);
    return address != nullptr ? meterdb::supplyFormat(draft, *address, format)
                              : failure("the meter must be heard before its format can be checked");
}

/// The successor, if this exchange was made before. The old meter may send on, and be in the list again without a name.
std::optional<MeterHandle> earlierExchange(const ReplaceMeter& request, const meterdb::Draft& draft)
{
    const auto successor = listedMeter(request.meter, draft.receiver().meters());
    const auto old = listedMeter(request.old, draft.receiver().meters());
    const auto oldId = parseAnyId(request.old);
    const bool wasMade = successor && oldId && draft.list().setupOf(*successor)->predecessor == meterdb::idOf(*oldId) &&
                         (!old || (draft.list().setupOf(*old)->name.empty() && old != successor));
    return wasMade ? std::optional(*successor) : std::nullopt;
}

Result<> checkDayOfExchange(const std::optional<Date>& on, Clock& clock, meterdb::Draft& draft)
{
    const std::optional<Date> today = clock.moment().date;
    if (on && ((today && on > today) || on < std::chrono::year(2000) / 1 / 1))
        return failure("an exchange cannot have been on {}", isoText(*on));
    // In January, the year is easily mistyped.
    if (on && today && meterdb::Day(*on) + meterdb::Days(300) < meterdb::Day(*today))
        draft.consequences().lose(
            meterdb::Loss::Kind::Reading,
            fmt::format("date the exchange back to {}, and leave out what the old meter has sent since", isoText(*on)));
    if (!on && (!today || clock.doubt()))
        draft.consequences().note(
            "the clock cannot tell the day of this exchange; for a true report, give the command again with --on");
    return {};
}

/// Replies once the ledger has the change too.
template <typename Reply>
std::function<void(Result<Reply>)> afterLedger(LedgerKeeper& ledger, std::function<void(Result<Reply>)> reply)
{
    return [&ledger, reply](Result<Reply> changed) {
        if (!changed)
            return reply(changed);
        ledger.use([](meterdb::LedgerFile&) { return Result<>(); },
                   [changed, reply](const Result<>& written) {
                       Reply told = *changed;
                       if (!written)
                           told.warnings.push_back(written.error());
                       reply(told);
                   });
    };
}

/// Those that a deletion names.
struct Meant {
    std::vector<MeterHandle> all;
    bool anyIsListed = false;
};

void forgetDays(const DeleteMeters& request, const std::shared_ptr<Meant>& meant, StoredReceiver& stored,
                const std::function<void(Result<>)>& reply)
{
    // An id alone must not take the days of another maker's meter that stays in the list.
    std::set<Address> staying;
    for (const MeterHandle& meter : meant->all)
        for (const meterdb::Meter* other : stored.receiver().meters().withId(meterdb::idOf(meter)))
            staying.insert(other->address);
    const auto isMeant = [all = request.all, meant, staying](const Address& address) {
        return all || (!staying.contains(address) && std::ranges::any_of(meant->all, [&](const MeterHandle& meter) {
                   return meterdb::mayBe(meter, address);
               }));
    };
    stored.ledger().use([isMeant](meterdb::LedgerFile& file) { return file.forget(isMeant); },
                        [=](const Result<bool>& hadDays) {
                            if (hadDays && (*hadDays || meant->anyIsListed || request.all))
                                return reply({});
                            reply(hadDays ? failure("no such meter is in the list, or has days in the ledger")
                                          : failure("the days were not deleted: {}", hadDays.error()));
                        });
}

/// `changed` names the meter by the time that the change is made.
auto describing(const std::shared_ptr<ChangedMeter>& changed, StoredReceiver& stored)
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

} // namespace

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
        const Result<> done = checkEntryIsKept(draft, *meter, request.edit).and_then([&] {
            return meterdb::putMeter(draft, *meter, editFor(request.meter, *meter, request.edit));
        });
        return done && request.format ? supplyFormat(draft, *meter, *request.format) : done;
    };
    commit(edit, thenReply(reply, describing(changed, m_target.stored)));
}

void Operations::perform(const ReplaceMeter& request, const ReplyTo<ReplaceMeter>& reply)
{
    const auto changed = std::make_shared<ChangedMeter>();
    const auto edit = [request, changed, &clock = m_target.stored.clock()](meterdb::Draft& draft) -> Result<> {
        draft.consentToLoss(request.acceptsLoss);
        if (auto possible = checkDayOfExchange(request.facts.on, clock, draft); !possible)
            return possible;
        if (const auto made = earlierExchange(request, draft)) {
            changed->meter.summary.meter = *made;
            if (request.facts.isEmpty() || request.edit.key)
                return failure("this exchange was made already; --on, --final and --initial correct it, and 'meters "
                               "set' changes the key");
            return meterdb::correctExchange(draft, *made, request.facts);
        }
        const auto old = listedMeter(request.old, draft.receiver().meters());
        const auto successor = listedOrNewMeter(request.meter, draft.receiver().meters());
        if (!old || !successor)
            return failure(old ? successor : old);
        changed->meter.summary.meter = *successor;
        changed->replaced = detailsOf(*old, draft.receiver(), clock.mark(), false);
        return meterdb::replaceMeter(draft, *old, *successor, editFor(request.meter, *successor, request.edit),
                                     request.facts);
    };
    commit(edit, thenReply(afterLedger(m_target.stored.ledger(), reply), describing(changed, m_target.stored)));
}

void Operations::perform(const DeleteMeters& request, const ReplyTo<DeleteMeters>& reply)
{
    const auto meant = std::make_shared<Meant>();
    const auto edit = [request, meant](meterdb::Draft& draft) -> Result<> {
        if (request.all)
            draft.list().clear();
        for (const std::string& text : request.meters) {
            const auto meter = (request.forgets ? listedOrNewMeter : listedMeter)(text, draft.receiver().meters());
            if (!meter)
                return failure(meter);
            meant->all.push_back(*meter);
            if (!draft.receiver().meters().contains(*meter))
                continue;
            meant->anyIsListed = true;
            if (auto done = meterdb::deleteMeter(draft, *meter); !done)
                return done;
        }
        return {};
    };
    const auto forget = [request, meant, reply, &stored = m_target.stored](const Result<Done>& deleted) {
        if (!deleted || !request.forgets)
            return reply(deleted);
        forgetDays(request, meant, stored,
                   [deleted, reply](const Result<>& done) { reply(done ? deleted : failure(done)); });
    };
    commit(edit, thenReply(afterLedger<Done>(m_target.stored.ledger(), forget)));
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

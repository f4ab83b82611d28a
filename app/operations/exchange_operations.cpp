// Exchanging and deleting meters, which the ledger must follow.
#include "app/operations/meter_operations.h"

#include "base/text.h"
#include "meterdb/change/exchanges.h"

namespace bridge::app {

using meterdb::MeterHandle;

namespace {

Result<MeterHandle> listedOrNewMeter(const std::string& text, const meterdb::MeterList& meters)
{
    auto name = parseAnyId(text);
    const bool isNew = name && candidatesFor(*name, meters).empty() && metersNamed(text, meters).empty();
    return isNew ? name : listedMeter(text, meters);
}

/// The successor, if this exchange was made before. The old meter may send on, and be in the list again without a name.
std::optional<MeterHandle> earlierExchange(const ReplaceMeter& request, const meterdb::Draft& draft)
{
    const auto successor = listedMeter(request.meter, draft.receiver().meters());
    if (request.old.empty())
        return successor && draft.list().setupOf(*successor)->predecessor ? std::optional(*successor) : std::nullopt;
    const auto old = listedMeter(request.old, draft.receiver().meters());
    const auto oldId = parseAnyId(request.old);
    const bool wasMade = successor && oldId && draft.list().setupOf(*successor)->predecessor == meterdb::idOf(*oldId) &&
                         (!old || (draft.list().setupOf(*old)->name.empty() && old != successor));
    return wasMade ? std::optional(*successor) : std::nullopt;
}

/// The old meter of an exchange that is to be made.
Result<MeterHandle> meterToReplace(const std::string& text, const meterdb::MeterList& meters)
{
    auto old = listedMeter(text, meters);
    const auto name = parseAnyId(text);
    if (old || !name || !candidatesFor(*name, meters).empty())
        return old;
    const auto successors = meters.successors();
    const auto found = successors.find(meterdb::idOf(*name));
    if (found == successors.end())
        return old;
    return failure("meter {} was exchanged, and {} has its place now; to change an earlier exchange or its new meter, "
                   "first use 'meters replace --undo {}'",
                   meterdb::textOf(*name), meterdb::textOf(found->second), meterdb::textOf(found->second));
}

/// The old meter of the exchange that this one has come by.
std::optional<meterdb::FormerEntry> replacedBy(const std::string& text, const meterdb::Receiver& receiver)
{
    const auto successor = listedMeter(text, receiver.meters());
    if (!successor)
        return std::nullopt;
    const meterdb::MeterSetup setup = meterdb::Draft(receiver, Instant()).list().setupOf(*successor).value();
    return setup.beforeExchange.empty() ? std::nullopt : std::optional(setup.beforeExchange[0]);
}

/// The list forgets a meter that is deleted. What it has counted under another name would go to its old place.
Result<> checkWasNowhereElse(const meterdb::FormerEntry& old, const std::vector<meterdb::Stay>& stays,
                             const meterdb::Draft& draft)
{
    const std::vector<MeterHandle> listed = candidatesFor(old.meter, draft.receiver().meters());
    const bool isNamedAgain = std::ranges::any_of(listed, [&](const MeterHandle& one) {
        const std::string name = draft.list().setupOf(one).value().name;
        return !name.empty() || old.setup.name.empty();
    });
    if (isNamedAgain || stays.empty() || !stays.back().begin || stays.back().name.empty() ||
        stays.back().name == old.setup.name)
        return {};
    return failure("meter {} cannot come back, for it has been '{}' since; if it never was there, first add it again "
                   "as '{}'",
                   meterdb::textOf(old.meter), stays.back().name, old.setup.name);
}

/// A restore may have brought the list a day or readings that the ledger has since had corrected.
Result<> takeFactsFromLedger(meterdb::Draft& draft, const MeterHandle& successor, const std::vector<meterdb::Stay>& old,
                             const std::vector<meterdb::Stay>& its)
{
    for (auto stay = old.rbegin(); stay != old.rend() && !its.empty(); ++stay) {
        if (its.back().tookThePlaceOf(*stay)) {
            meterdb::MeterSetup setup = draft.list().setupOf(successor).value();
            if (stay->end->day != meterdb::Day())
                setup.fitted.on = stay->end->day;
            setup.fitted.final = stay->end->typed;
            setup.fitted.initial = its.back().begin->typed;
            return draft.list().place(successor, setup);
        }
    }
    return {};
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

} // namespace

void Operations::perform(const ReplaceMeter& request, const ReplyTo<ReplaceMeter>& reply)
{
    const auto changed = std::make_shared<ChangedMeter>();
    const auto edit = [request, changed, &clock = m_target.stored.clock()](meterdb::Draft& draft) -> Result<> {
        draft.consentToLoss(request.acceptsLoss);
        if (request.correctsId && !request.facts.isEmpty())
            return failure("correcting an id is no exchange, so leave out the readings and the day");
        if (auto possible = request.correctsId ? Result<>() : checkDayOfExchange(request.facts.on, clock, draft);
            !possible)
            return possible;
        if (const auto made = earlierExchange(request, draft)) {
            changed->meter.summary.meter = *made;
            if (request.facts.isEmpty() || request.edit.key)
                return failure("this exchange was made already; --on, --final and --initial correct it, and 'meters "
                               "set' changes the key");
            return meterdb::correctExchange(draft, *made, request.facts);
        }
        if (request.old.empty())
            return failure("meter {} has replaced no other", excerpt(request.meter));
        const auto old = meterToReplace(request.old, draft.receiver().meters());
        const auto successor = listedOrNewMeter(request.meter, draft.receiver().meters());
        if (!old || !successor)
            return failure(old ? successor : old);
        changed->meter.summary.meter = *successor;
        changed->replaced = detailsOf(*old, draft.receiver(), clock.mark(), false);
        const meterdb::MeterEdit given = editFor(request.meter, *successor, request.edit);
        return request.correctsId
                   ? meterdb::correctId(draft, *old, *successor, given)
                   : meterdb::replaceMeter(draft, *old, *successor, given, request.facts, clock.moment().date);
    };
    commit(edit, thenReply(afterLedger(m_target.stored.ledger(), reply), describing(changed, m_target.stored)));
}

void Operations::perform(const UndoExchange& request, const ReplyTo<UndoExchange>& reply)
{
    struct Stays {
        std::vector<meterdb::Stay> old;
        std::vector<meterdb::Stay> successor;
    };
    const auto old = replacedBy(request.meter, receiver());
    const auto listed = std::make_shared<meterdb::Listed>();
    if (old)
        *listed = m_target.stored.ledger().bookkeeper().listed(listedMeter(request.meter, receiver().meters()).value());
    const auto staysOfBoth = [old, listed](meterdb::LedgerReader& ledger) {
        return old ? Stays{ledger.staysOfFormer(old->meter), ledger.staysOf(*listed)} : Stays();
    };
    m_target.stored.ledger().read(
        staysOfBoth, [&stored = m_target.stored, request, reply, old, listed](const Result<Stays>& stays) {
            if (!stays)
                return reply(failure(stays));
            const auto changed = std::make_shared<ChangedMeter>();
            const auto edit = [request, changed, old, stays](meterdb::Draft& draft) {
                draft.consentToLoss(request.acceptsLoss);
                return (old ? checkWasNowhereElse(*old, stays->old, draft) : Result<>())
                    .and_then([&] { return listedMeter(request.meter, draft.receiver().meters()); })
                    .and_then([&](const MeterHandle& successor) {
                        return takeFactsFromLedger(draft, successor, stays->old, stays->successor).and_then([&] {
                            return meterdb::undoExchange(draft, successor);
                        });
                    })
                    .map([&](const MeterHandle& back) { changed->meter.summary.meter = back; });
            };
            stored.committer().submit(meterdb::Origin::Local, edit,
                                      thenReply(afterLedger(stored.ledger(), reply), describing(changed, stored)));
        });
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

} // namespace bridge::app

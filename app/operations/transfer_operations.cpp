// Imports, backups and restores: too large for one message, and too long for one turn of the event loop.
#include "app/operations/operations.h"

#include "app/appliance/appliance.h"
#include "app/appliance/connection_plan.h"
#include "base/text.h"
#include "meterdb/change/config_entries.h"
#include "meterdb/change/restoring.h"
#include "meterdb/change/salvaging.h"
#include "meterdb/ledger/restored_exchanges.h"

namespace bridge::app {
namespace {

using meterdb::Progress;

struct OutgoingBackup {
    explicit OutgoingBackup(std::size_t meters) : setup(meters) {}

    meterdb::BackupWriter setup;
    std::size_t taken = 0;
    meterdb::LedgerFile::BackupPlace days;
};

/// The ledger is read as it leaves, and is never in memory.
void takePieceOf(const std::shared_ptr<OutgoingBackup>& backup, LedgerKeeper& ledger,
                 const Operations::ReplyTo<TakePiece>& reply)
{
    if (const ByteView rest = backup->setup.bytes().subspan(backup->taken); !rest.empty()) {
        Piece piece{toBytes(rest.first(std::min(rest.size(), BytesInPiece)))};
        backup->taken += piece.bytes.size();
        return reply(std::move(piece));
    }
    ledger.use(
        [backup](meterdb::LedgerFile& file) {
            return file.takeForBackup(backup->days).map([](Bytes bytes) { return Piece{std::move(bytes)}; });
        },
        reply, LedgerKeeper::Need::WhatIsThere);
}

struct IncomingBackup {
    RunRestore request;
    std::shared_ptr<Bytes> file;
    std::shared_ptr<Result<meterdb::Recovered>> read;
    /// Null while the appliance is not running.
    const Appliance* appliance = nullptr;
    CallerRole role = CallerRole::Admin;
    /// The file's meters; for a salvage, only those that the list lacks.
    std::vector<meterdb::MeterHandle> offered = {};
    std::vector<meterdb::LaterExchange> laterExchanges = {};
};

void compareConfigurations(const meterdb::Configuration& present, const meterdb::Configuration& brought,
                           RestorePreview& preview)
{
    preview.serialNumber = brought.settings.digits(config::Setting::SerialNumber);
    if (present.settings.globalKey() && present.settings.globalKey() != brought.settings.globalKey())
        ++preview.lostKeys;
    for (const Connection& one : present.connections)
        if (!brought.connections.empty() && std::ranges::count(brought.connections, one) == 0)
            preview.lostConnections.push_back(one.entry);
    for (const auto& schedule : present.schedules)
        if (std::ranges::count(brought.schedules, schedule) == 0)
            preview.lostConnections.push_back(schedule.first);
}

/// What the file has for a meter: the same entry, or else one that may be about the same device.
const meterdb::MeterSetup* counterpartIn(const meterdb::Setup& file, const meterdb::MeterHandle& meter)
{
    const auto* address = std::get_if<Address>(&meter);
    const meterdb::ExpectedId name{meterdb::idOf(meter), meterdb::manufacturerOf(meter)};
    if (address != nullptr && file.meters.contains(*address))
        return &file.meters.at(*address).setup;
    if (file.expected.contains(name))
        return &file.expected.at(name);
    for (auto next = file.expected.lower_bound({name.id}); next != file.expected.end() && next->first.id == name.id;
         ++next)
        if (!name.manufacturer || next->first.admits({name.id, *name.manufacturer}))
            return &next->second;
    for (auto next = file.meters.lower_bound({name.id}); next != file.meters.end() && next->first.id == name.id; ++next)
        if (address == nullptr && name.admits(next->first))
            return &next->second.setup;
    return nullptr;
}

/// Those that the restore brings, and that will not be opened.
void noteUnusedConnections(meterdb::Draft& draft, const config::RunOptions& options,
                           const std::vector<Connection>& after)
{
    for (const PlannedConnection& one : planConnections(options, after))
        if (!one.obstacle.empty() && std::ranges::none_of(draft.receiver().configuration().connections,
                                                          std::bind_front(&Connection::isNamedAs, one)))
            draft.consequences().note(fmt::format("the connection {} {} stays unused: {}", nameOf(one.kind),
                                                  printable(one.entry), one.obstacle));
}

RestorePreview previewOf(const meterdb::Snapshot& backup, const meterdb::Receiver& receiver)
{
    constexpr std::size_t MostNamed = 10;
    const meterdb::Setup& setup = backup.setup;
    RestorePreview preview;
    if (backup.clock && backup.clock->mark.calendarIsSet())
        preview.madeAt = std::chrono::floor<std::chrono::seconds>(backup.clock->mark.calendar);
    const auto compare = [&](const meterdb::MeterHandle& meter, const meterdb::MeterSetup& here) {
        if (const meterdb::MeterSetup* there = counterpartIn(setup, meter))
            preview.lostKeys += here.key && here.key != there->key ? 1 : 0;
        else if (preview.lostMeters++ < MostNamed)
            preview.lostNames.push_back(here.name.empty() ? meterdb::textOf(meter) : here.name);
    };
    receiver.meters().forEach([&](const meterdb::Meter& meter) {
        compare(meter.address, meter.setup);
        return true;
    });
    for (const auto& [id, entry] : receiver.meters().expected())
        compare(id, entry);
    if (setup.configuration)
        compareConfigurations(receiver.configuration(), *setup.configuration, preview);
    return preview;
}

/// Those of the list that are not among `before`.
std::vector<meterdb::Listed> broughtInto(const meterdb::MeterList& meters, const std::set<MeterId>& before)
{
    std::vector<meterdb::Listed> brought;
    const auto add = [&](const meterdb::MeterHandle& meter, const meterdb::MeterSetup& setup) {
        if (!before.contains(meterdb::idOf(meter)))
            brought.push_back({meterdb::ledgerAddressOf(meter), setup.name, setup.predecessor});
        return true;
    };
    meters.forEach([&](const meterdb::Meter& meter) { return add(meter.address, meter.setup); });
    for (const auto& [id, entry] : meters.expected())
        add(id, entry);
    return brought;
}

void joinDays(const std::shared_ptr<Bytes>& file, std::vector<meterdb::Listed> brought, const Restored& restored,
              LedgerKeeper& ledger, const Operations::ReplyTo<RunRestore>& reply)
{
    using Warnings = std::vector<std::string>;
    const auto join = [file, brought = std::make_shared<const decltype(brought)>(std::move(brought)),
                       keepsDays =
                           ledger.bookkeeper().span().kept.count() > 0](meterdb::LedgerFile& ours) -> Result<Warnings> {
        const Bytes backup = std::exchange(*file, {}); // freed here, not where the bus waits
        return keepsDays ? meterdb::restoreDays(ours, backup, *brought) : Warnings();
    };
    ledger.use(join, [restored, reply](const Result<Warnings>& warnings) {
        if (!warnings)
            return reply(failure("the meters and settings are restored, but not all daily readings; keep the file, and "
                                 "restore it again once this is mended: {}",
                                 warnings.error()));
        Restored told = restored;
        told.warnings.insert(told.warnings.end(), warnings->begin(), warnings->end());
        reply(told);
    });
    ledger.closeDays();
}

/// The readings that were typed at an exchange may be nowhere else. A salvage is in the draft, and may have left meters
/// out.
Result<> questionLaterExchanges(meterdb::Draft& draft, const IncomingBackup& backup)
{
    std::set<MeterId> brought;
    for (const meterdb::MeterHandle& meter : backup.offered)
        if (!backup.request.salvages || draft.list().setupOf(draft.list().listedAs(meter)))
            brought.insert(meterdb::idOf(meter));
    for (const meterdb::LaterExchange& one : backup.laterExchanges) {
        if (!brought.contains(one.holder))
            continue;
        if (!one.refusal.empty())
            return failure("{}", one.refusal);
        draft.consequences().lose(
            meterdb::Loss::Kind::Reading,
            fmt::format("take back the exchanges since the backup, such as that of meter {}", one.old.text()));
    }
    return {};
}

std::vector<std::string> previewOf(const std::vector<meterdb::LaterExchange>& later)
{
    for (const meterdb::LaterExchange& one : later)
        if (!one.refusal.empty())
            return {one.refusal};
    if (later.empty())
        return {};
    return {fmt::format("this can take back later exchanges, such as that of meter {}", later[0].old.text())};
}

void restoreFrom(const IncomingBackup& backup, StoredReceiver& stored, const Operations::ReplyTo<RunRestore>& reply)
{
    const meterdb::Recovered& read = **backup.read;
    const meterdb::Setup& setup = read.snapshot.setup;
    if (!read.setupIsWhole && !backup.request.salvages && !backup.request.isDryRun)
        return reply(failure("this is not a usable backup: it is damaged, and may lack meters or settings; "
                             "--salvage takes over what can be read of it (meters: {})",
                             setup.meterCount()));
    Restored report{setup.meterCount(), backup.request.salvages, read.setupIsWhole, setup.configuration.has_value(),
                    read.lostReadings};
    if (backup.request.isDryRun) {
        report.preview = previewOf(read.snapshot, stored.receiver());
        report.warnings = previewOf(backup.laterExchanges);
        report.secondaryAddress = stored.receiver().settings().digits(config::Setting::SecondaryAddress);
        return reply(report);
    }
    // A salvage leaves these as they are.
    const auto staying = std::make_shared<std::set<MeterId>>();
    const auto edit = [backup, staying, &stored](meterdb::Draft& draft) {
        if (backup.request.salvages)
            for (const meterdb::MeterHandle& meter : draft.receiver().meters().handles())
                staying->insert(meterdb::idOf(meter));
        meterdb::Snapshot& snapshot = (*backup.read)->snapshot;
        draft.consentToLoss(backup.request.acceptsLoss);
        const meterdb::ClockMark present = stored.clock().mark();
        if (backup.appliance == nullptr)
            meterdb::outrankConfigFile(draft, std::chrono::floor<std::chrono::seconds>(Clock::systemCalendar()));
        if (snapshot.setup.configuration)
            for (const std::string& reason :
                 withhold(*snapshot.setup.configuration, draft.configuration(), backup.role))
                draft.consequences().note(reason);
        const meterdb::Configuration brought = snapshot.setup.configuration.value_or(meterdb::Configuration());
        for (const auto& [name, options] : brought.schedules)
            if (!draft.configuration().schedules.contains(name))
                draft.consequences().note(fmt::format("the schedule {} goes on with the period that is not yet due; "
                                                      "'schedules send --on' sends one that was missed",
                                                      excerpt(name)));
        const Result<> done = backup.request.salvages ? meterdb::salvage(draft, std::move(snapshot.setup))
                                                      : meterdb::restore(draft, std::move(snapshot), present);
        return done.and_then([&] { return questionLaterExchanges(draft, backup); }).map([&] {
            noteUnusedConnections(draft,
                                  backup.appliance != nullptr ? backup.appliance->options() : config::RunOptions(),
                                  backup.request.salvages ? draft.configuration().connections : brought.connections);
        });
    };
    stored.committer().submit(
        meterdb::Origin::Local, edit,
        [report, file = backup.file, staying, &stored, reply](const meterdb::Commit& commit) {
            if (!commit.applied())
                return reply(failure("{}; nothing was changed", commit.cause));
            Restored restored = report;
            restored.secondaryAddress = stored.receiver().settings().digits(config::Setting::SecondaryAddress);
            restored.warnings = commit.warnings;
            joinDays(file, broughtInto(stored.receiver().meters(), *staying), restored, stored.ledger(), reply);
        });
}

/// Only the ledger knows all the exchanges that a restore would take back.
void foreseeAndRestore(IncomingBackup incoming, StoredReceiver& stored, const Operations::ReplyTo<RunRestore>& reply)
{
    using Later = std::vector<meterdb::LaterExchange>;
    const auto backup = std::make_shared<IncomingBackup>(std::move(incoming));
    std::vector<meterdb::Listed> present = broughtInto(stored.receiver().meters(), {});
    std::set<MeterId> staying;
    if (backup->request.salvages)
        for (const meterdb::Listed& one : present)
            staying.insert(one.meter.id);
    std::vector<meterdb::Listed> brought;
    const auto offer = [&](const meterdb::MeterHandle& meter, const meterdb::MeterSetup& setup) {
        if (staying.contains(meterdb::idOf(meter)))
            return;
        backup->offered.push_back(meter);
        brought.push_back({meterdb::ledgerAddressOf(meter), {}, setup.predecessor});
    };
    for (const auto& [address, meter] : (*backup->read)->snapshot.setup.meters)
        offer(address, meter.setup);
    for (const auto& [id, entry] : (*backup->read)->snapshot.setup.expected)
        offer(id, entry);
    stored.ledger().use(
        [file = backup->file, brought = std::move(brought), present = std::move(present)](meterdb::LedgerFile& ours) {
            return meterdb::foreseeRestore(ours, *file, brought, present);
        },
        [backup, &stored, reply](const Result<Later>& later) {
            // A ledger that fails must not keep the meters from being restored. The join will tell of it.
            backup->laterExchanges = later.value_or(Later());
            restoreFrom(*backup, stored, reply);
        },
        LedgerKeeper::Need::WhatIsThere);
}

} // namespace

void Operations::perform(const AddToImport& request, const ReplyTo<AddToImport>& reply)
{
    std::optional<Importer>& importer = m_transfers->importer;
    if (!importer || importer->hasRun())
        importer.emplace();
    // Some entries may name meters twice, but a list that is far too long must not be held in memory.
    if (importer->size() + request.entries.size() > 2 * receiver().capacity() + 1000)
        return reply(failure("the meter list has room for {}, and this list is far longer; raise the capacity",
                             receiver().capacity()));
    importer->add(request.entries);
    reply(Done());
}

void Operations::perform(const RunImport& request, const ReplyTo<RunImport>& reply)
{
    std::optional<Importer>& importer = m_transfers->importer;
    if (!importer || importer->hasRun())
        importer.emplace();
    importer->begin(request.sources, request.replacesWorkingKeys, request.isDetailed);
    const auto step = [transfers = m_transfers, isDryRun = request.isDryRun](meterdb::Draft& draft) {
        return transfers->importer->step(draft).map([&](Progress progress) {
            return progress == Progress::Finished && isDryRun ? Progress::Discarded : progress;
        });
    };
    const auto result = [transfers = m_transfers](const std::vector<std::string>& warnings) {
        Done done{transfers->importer->warnings()};
        done.warnings.insert(done.warnings.end(), warnings.begin(), warnings.end());
        return done;
    };
    m_target.stored.committer().submitInSteps(meterdb::Origin::Local, step, thenReply(reply, result));
}

void Operations::perform(const TakeImported& /*request*/, const ReplyTo<TakeImported>& reply)
{
    constexpr std::size_t MetersInPage = 250;
    reply(m_transfers->importer ? ImportedPage{m_transfers->importer->takeReport(MetersInPage)} : ImportedPage());
}

void Operations::perform(const MakeBackup& /*request*/, const ReplyTo<MakeBackup>& reply)
{
    constexpr std::size_t MetersInStep = 200;
    StoredReceiver& stored = m_target.stored;
    const auto backup = std::make_shared<OutgoingBackup>(receiver().meters().sizeWithExpected());
    const auto made = std::make_shared<BackupMade>();
    // As an edit that changes nothing, so that no meter comes or goes between the steps.
    const auto step = [made, backup, part = meterdb::Snapshot(), next = std::optional<meterdb::MeterHandle>(Address()),
                       &stored](meterdb::Draft& draft) mutable {
        next = stored.receiver().addToSnapshot(part, *next, MetersInStep);
        // A unit that cannot tell a reading's age leaves it out, and the last day must not go with it.
        for (const auto& [address, heard] : part.readings.heard)
            stored.ledger().bookkeeper().record(*stored.receiver().meters().find(address));
        part.clock = stored.clock().toSave();
        *made = {draft.settings().digits(config::Setting::SerialNumber), draft.list().size()};
        return backup->setup.take(part).map([&] { return next ? Progress::GoesOn : Progress::Discarded; });
    };
    const auto result = [made, backup, transfers = m_transfers, &stored](const auto&) {
        transfers->takePiece = std::bind_front(takePieceOf, backup, std::ref(stored.ledger()));
        return *made;
    };
    stored.committer().submitInSteps(meterdb::Origin::Local, step, thenReply(reply, result));
}

void Operations::perform(const TakePiece& /*request*/, const ReplyTo<TakePiece>& reply)
{
    m_transfers->takePiece ? m_transfers->takePiece(reply) : reply(Piece());
}

void Operations::perform(const AddToRestore& request, const ReplyTo<AddToRestore>& reply)
{
    if (m_transfers->restoreSize + request.bytes.size() > LargestBackup)
        return reply(failure("the backup is too large: the limit is {} MiB", LargestBackup >> 20));
    m_transfers->restoreSize += request.bytes.size();
    m_transfers->restore.push_back(std::move(request.bytes));
    reply(Done());
}

void Operations::perform(const RunRestore& request, const ReplyTo<RunRestore>& reply)
{
    const auto parse = [request, reply, &stored = m_target.stored, appliance = m_target.appliance, role = m_role,
                        pieces = std::make_shared<std::vector<Bytes>>(std::exchange(m_transfers->restore, {})),
                        size = std::exchange(m_transfers->restoreSize, 0)]() -> Worker::Completion {
        const auto file = std::make_shared<Bytes>();
        file->reserve(size);
        for (Bytes& piece : *pieces)
            append(*file, std::exchange(piece, {}));
        const auto read = std::make_shared<Result<meterdb::Recovered>>(meterdb::fromBackup(*file));
        return [=, &stored] {
            *read ? foreseeAndRestore({request, file, read, appliance, role}, stored, reply) : reply(failure(*read));
        };
    };
    m_target.stored.runAside(parse);
}

} // namespace bridge::app

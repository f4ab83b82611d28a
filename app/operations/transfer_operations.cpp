// Imports, backups and restores: too large for one message, and too long for one turn of the event loop.
#include "app/operations/operations.h"
#include "meterdb/change/config_entries.h"
#include "meterdb/change/restoring.h"
#include "meterdb/change/salvaging.h"

namespace bridge::app {

using meterdb::Progress;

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
    importer->begin(request.sources, request.replacesWorkingKeys);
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
    constexpr std::size_t MetersInStep = 500;
    StoredReceiver& stored = m_target.stored;
    m_transfers->backup.emplace(receiver().meters().sizeWithExpected());
    m_transfers->backupTaken = 0;
    const auto made = std::make_shared<BackupMade>();
    // As an edit that changes nothing, so that no meter comes or goes between the steps.
    const auto step = [made, transfers = m_transfers, part = meterdb::Snapshot(),
                       next = std::optional<meterdb::MeterHandle>(Address()), &stored](meterdb::Draft& draft) mutable {
        next = stored.receiver().addToSnapshot(part, *next, MetersInStep);
        part.clock = stored.clock().toSave();
        *made = {draft.settings().digits(config::Setting::SerialNumber), draft.list().size()};
        return transfers->backup->take(part).map([&] { return next ? Progress::GoesOn : Progress::Discarded; });
    };
    stored.committer().submitInSteps(meterdb::Origin::Local, step,
                                     thenReply(reply, [made](const auto&) { return *made; }));
}

void Operations::perform(const TakeBackupPiece& /*request*/, const ReplyTo<TakeBackupPiece>& reply)
{
    const ByteView rest =
        m_transfers->backup ? m_transfers->backup->bytes().subspan(m_transfers->backupTaken) : ByteView();
    BackupPiece piece{toBytes(rest.first(std::min(rest.size(), BytesInPiece)))};
    m_transfers->backupTaken += piece.bytes.size();
    reply(std::move(piece));
}

void Operations::perform(const AddToRestore& request, const ReplyTo<AddToRestore>& reply)
{
    if (m_transfers->restore.size() + request.bytes.size() > LargestBackup)
        return reply(failure("the backup is too large: the limit is {} MiB", LargestBackup >> 20));
    append(m_transfers->restore, request.bytes);
    reply(Done());
}

void Operations::perform(const RunRestore& request, const ReplyTo<RunRestore>& reply)
{
    auto read = meterdb::fromBackup(std::exchange(m_transfers->restore, {}));
    if (!read)
        return reply(failure(read));
    const meterdb::Setup& setup = read->snapshot.setup;
    if (!read->setupIsWhole && !request.salvages)
        return reply(failure("this is not a usable backup: it is damaged, and may lack meters or settings; "
                             "--salvage takes over what can be read of it (meters: {})",
                             setup.meterCount()));
    const Restored report{setup.meterCount(), request.salvages, read->setupIsWhole, setup.configuration.has_value(),
                          read->lostReadings};
    StoredReceiver& stored = m_target.stored;
    const auto edit = [request, content = std::make_shared<meterdb::Recovered>(std::move(*read)), &stored,
                       isRunning = m_target.appliance != nullptr](meterdb::Draft& draft) {
        draft.consentToLoss(request.acceptsLoss);
        const meterdb::ClockMark present = stored.clock().mark();
        if (!isRunning)
            meterdb::outrankConfigFile(draft, std::chrono::floor<std::chrono::seconds>(present.calendar));
        return request.salvages ? meterdb::salvage(draft, std::move(content->snapshot.setup))
                                : meterdb::restore(draft, std::move(content->snapshot), present);
    };
    const auto result = [report, &stored](const std::vector<std::string>& warnings) {
        Restored restored = report;
        restored.secondaryAddress = stored.receiver().settings().digits(config::Setting::SecondaryAddress);
        restored.warnings = warnings;
        return restored;
    };
    commit(edit, thenReply(reply, result));
}

} // namespace bridge::app

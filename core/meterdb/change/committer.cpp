#include "meterdb/change/committer.h"

namespace bridge::meterdb {
namespace {

using Scope = Unsaved::Scope;
using Upkeep = StoreJob::Upkeep;

std::optional<std::string> causeOf(const Result<>& result)
{
    return result ? std::nullopt : std::optional(result.error());
}

constexpr std::string_view LossPrefix = "this would ";

} // namespace

std::optional<std::string> lossIn(std::string_view cause)
{
    if (!cause.starts_with(LossPrefix))
        return std::nullopt;
    cause.remove_prefix(LossPrefix.size());
    return std::string(cause.substr(0, cause.rfind(';')));
}

Committer::Committer(Receiver& receiver, Writer writer, std::function<Instant()> clock)
    : m_receiver(receiver), m_writer(std::move(writer)), m_clock(std::move(clock)), m_nextUrgentSave(m_clock()),
      m_lastCheckpoint(m_nextUrgentSave), m_lastCheck(m_nextUrgentSave)
{
}

void Committer::submit(Origin origin, Edit edit, CommitHandler done)
{
    const auto step = [edit = std::move(edit)](Draft& draft) {
        return edit(draft).map([] { return Progress::Finished; });
    };
    submitInSteps(origin, step, std::move(done));
}

void Committer::submitInSteps(Origin origin, EditStep step, CommitHandler done)
{
    m_requests.push_back({origin, std::move(step), std::move(done)});
    startNext();
}

void Committer::saveEverything(CommitHandler done, Upkeep upkeep)
{
    m_requests.push_back({.done = std::move(done), .upkeep = upkeep});
    startNext();
}

void Committer::startNext()
{
    // A handler may submit again, and a writer may finish at once: the outermost call works off the queue.
    if (m_starting)
        return;
    m_starting = true;
    while (!m_isBusy && !m_requests.empty()) {
        const Request request = std::move(m_requests.front());
        m_requests.pop_front();
        if (request.step)
            edit(request, std::make_shared<Draft>(m_receiver, m_clock()));
        else
            write({Scope::Everything, request.upkeep, request.done}, std::nullopt);
    }
    m_starting = false;
}

void Committer::edit(const Request& request, const std::shared_ptr<Draft>& draft)
{
    m_isBusy = true;
    m_receiver.listener().holdInstallations();
    Result<Progress> progress = request.step(*draft);
    while (progress == Progress::GoesOn && !later)
        progress = request.step(*draft);
    if (progress == Progress::GoesOn)
        return later([this, request, draft] {
            edit(request, draft);
            startNext();
            if (!m_isBusy)
                onProgress();
        });

    Commit outcome =
        progress ? Commit{.warnings = draft->warnings()} : Commit{Commit::State::Refused, progress.error()};
    const Consequences& consequences = draft->consequences();
    if (const auto loss =
            request.origin == Origin::Wire ? consequences.lossThatNoMasterMayCause() : consequences.lossToConfirm();
        loss && progress == Progress::Finished)
        outcome = {Commit::State::NeedsConsent, std::string(LossPrefix) + loss->text, {}, loss->kind};
    Change change =
        outcome.applied() && progress == Progress::Finished ? std::move(*draft).finish(request.origin) : Change();
    if (!change.isEmpty())
        return write({.done = [tell = request.done,
                               outcome](const Commit& commit) { tell(commit.applied() ? outcome : commit); }},
                     std::move(change));
    m_isBusy = false;
    m_receiver.listener().releaseInstallations();
    request.done(outcome);
}

void Committer::apply(const std::shared_ptr<Change>& change, const std::function<void()>& then)
{
    if (change->replacement || change->deletesAllMeters || !change->meters.empty() || !change->expected.empty())
        ++m_listRevision;
    ++m_revision;
    m_receiver.applyPart(*change, m_clock());
    while (!change->isEmpty() && !later)
        m_receiver.applyPart(*change, m_clock());
    m_isBusy = !change->isEmpty();
    if (!m_awaitingWholeList)
        m_awaitingWholeList.emplace();
    if (m_isBusy)
        return later([this, change, then] { apply(change, then); });
    for (const auto awaiting = std::exchange(m_awaitingWholeList, std::nullopt); const auto& one : *awaiting)
        one();
    then();
}

void Committer::whenListIsWhole(std::function<void()> then)
{
    m_awaitingWholeList ? m_awaitingWholeList->push_back(std::move(then)) : then();
}

void Committer::write(Plan plan, std::optional<Change> change)
{
    Unsaved& unsaved = m_receiver.unsaved();
    StoreJob job{.change = std::move(change), .upkeep = plan.upkeep};
    const bool isWhole = unsaved.needsWholeSetup();
    job.setup = unsaved.takeSetup(m_receiver.observations());
    if (isWhole)
        job.setup = m_receiver.wholeSetup();
    // A store of version 1 loses its readings when its setup is written anew.
    if (isWhole && unsaved.needsWholeReadings() && !plan.readings)
        plan.readings = Scope::Urgent;
    if (plan.readings)
        job.readings = unsaved.takeReadings(*plan.readings, m_receiver.formats());
    if (plan.readings == Scope::Everything)
        m_lastCheckpoint = m_clock();
    if (plan.upkeep == Upkeep::UpdateCopyAndCheck)
        m_lastCheck = m_clock();
    plan.isLastTry = plan.isLastTry || (isWhole && (!job.readings || job.readings->replacesAll));

    const bool writesSetup = job.change || (!isWhole && !std::get<SetupUpdate>(job.setup).isEmpty());
    m_isBusy = true;
    m_writer(std::move(job), [this, plan = std::move(plan), writesSetup](const StoreReport& report, StoreJob back) {
        m_isBusy = false;
        noteResults(plan, report, writesSetup);
        finish(plan, report, std::move(back.change));
    });
}

void Committer::noteResults(const Plan& plan, const StoreReport& report, bool wroteSetup)
{
    const Instant now = m_clock();
    for (const std::string& finding : report.findings)
        onFinding(finding);
    if (!report.setup)
        m_receiver.unsaved().noteWholeSetup();
    if (!report.readings)
        m_receiver.unsaved().noteWholeReadings();
    if (!report.setup)
        return;
    if (plan.upkeep != Upkeep::None || !report.copy) {
        m_copyTrouble = causeOf(report.copy);
        m_copyDue = m_copyDueAtLatest = report.copy ? std::nullopt : Deadline(now + LongestCopyDelay);
    } else if (wroteSetup) {
        m_copyDueAtLatest = m_copyDueAtLatest.value_or(now + LongestCopyDelay);
        m_copyDue = earliest(now + PauseBeforeCopy, m_copyDueAtLatest);
    }
}

Committer::Repair Committer::repairAfter(const Plan& plan, const StoreReport& report, bool hasChange) const
{
    if (plan.isLastTry)
        return Repair::None;
    if (!report.setup)
        return Repair::Setup;
    if (report.readings || m_readingsTrouble)
        return Repair::None;
    return hasChange ? Repair::ReadingsLater : Repair::ReadingsNow;
}

void Committer::finish(const Plan& plan, const StoreReport& report, std::optional<Change> change)
{
    const Repair repair = repairAfter(plan, report, change.has_value());
    if (repair == Repair::Setup)
        return write({plan.readings, plan.upkeep, plan.done, true}, std::move(change));

    m_trouble = causeOf(report.setup);
    m_receiver.followStore(report.setup.has_value());
    if (!report.setup)
        m_nextUrgentSave = m_clock() + RetryDelay;
    if (!report.setup || !change)
        return conclude(plan, report, repair);
    apply(std::make_shared<Change>(std::move(*change)),
          [this, plan, report, repair] { conclude(plan, report, repair); });
}

void Committer::conclude(const Plan& plan, const StoreReport& report, Repair repair)
{
    m_receiver.listener().releaseInstallations();
    if (repair == Repair::ReadingsNow)
        return write({plan.readings.value_or(Scope::Urgent), Upkeep::None, plan.done, true}, std::nullopt);
    if (repair == Repair::None && (plan.readings || !report.readings))
        m_readingsTrouble = causeOf(report.readings);

    const bool isPlainSave = plan.readings == Scope::Everything;
    const auto cause = m_trouble || !isPlainSave ? m_trouble : m_readingsTrouble;
    plan.done(cause ? Commit{Commit::State::NotStored, "the store cannot be written: " + *cause} : Commit());
    startNext();
    poll();
    onProgress();
}

void Committer::poll()
{
    const Instant now = m_clock();
    if (!isDue(deadline(), now))
        return;
    if (isDue(checkpoint(), now)) {
        const bool checks = now - m_lastCheck >= CheckInterval;
        return write({Scope::Everything, checks ? Upkeep::UpdateCopyAndCheck : Upkeep::UpdateCopy}, std::nullopt);
    }
    Plan plan{.upkeep = isDue(m_copyDue, now) ? Upkeep::UpdateCopy : Upkeep::None};
    if (isDue(urgentSave(), now)) {
        m_nextUrgentSave = now + UrgentInterval;
        if (m_receiver.unsaved().hasReadings(Scope::Urgent) && (m_trouble || !m_readingsTrouble))
            plan.readings = Scope::Urgent;
    }
    write(std::move(plan), std::nullopt);
}

Deadline Committer::urgentSave() const
{
    // Readings that cannot be written wait for their turn: each try would wear the flash.
    const Unsaved& unsaved = m_receiver.unsaved();
    const bool isNeeded = unsaved.hasSetup() || (unsaved.hasReadings(Scope::Urgent) && !m_readingsTrouble);
    return isNeeded ? Deadline(m_nextUrgentSave) : std::nullopt;
}

Deadline Committer::checkpoint() const
{
    const Instant due = m_lastCheckpoint + m_receiver.settings().minutes(config::Setting::SaveInterval);
    return m_receiver.unsaved().hasReadings(Scope::Everything) ? Deadline(due) : std::nullopt;
}

Deadline Committer::deadline() const
{
    return m_isBusy ? std::nullopt : earliest(earliest(urgentSave(), checkpoint()), m_trouble ? Deadline() : m_copyDue);
}

std::optional<std::string> Committer::lesserTrouble() const
{
    if (m_trouble || (!m_readingsTrouble && !m_copyTrouble))
        return std::nullopt;
    return m_readingsTrouble ? "the readings cannot be saved: " + *m_readingsTrouble
                             : "the copy of the setup cannot be written: " + *m_copyTrouble;
}

} // namespace bridge::meterdb

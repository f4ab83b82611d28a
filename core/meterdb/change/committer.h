#pragma once

#include "meterdb/change/meter_edits.h"

#include <deque>

namespace bridge::meterdb {

struct Commit {
    enum class State { Applied, Refused, NotStored, NeedsConsent };
    State state = State::Applied;
    std::string cause;
    std::vector<std::string> warnings = {};
    /// What needs the consent.
    Loss::Kind loss = {};

    bool applied() const { return state == State::Applied; }
};

/// What a refusal's cause says would be lost, if consent is all that it lacks.
std::optional<std::string> lossIn(std::string_view cause);

using Edit = std::function<Result<>(Draft&)>;
/// How far an edit is that is too long for one turn of the event loop. A discarded one changes nothing.
enum class Progress { GoesOn, Finished, Discarded };
using EditStep = std::function<Result<Progress>(Draft&)>;
using CommitHandler = std::function<void(const Commit&)>;

/// The one way to the store. A change is checked, written, and only then applied to memory; what comes from the
/// air is written behind. One job is under way at a time, and nothing here waits for it.
class Committer {
public:
    /// The job need only have its change left in it.
    using Finished = std::function<void(const StoreReport&, StoreJob)>;
    /// Writes the job, at once or on another thread, then hands it back to `Finished` on this one.
    using Writer = std::function<void(StoreJob, Finished)>;

    /// The least time between two writes of what came from the air.
    static constexpr Duration UrgentInterval = 250ms;
    static constexpr Duration RetryDelay = 5s;
    /// The copy waits for a pause, so that it holds up no command of a series; but not for long.
    static constexpr Duration PauseBeforeCopy = 1s;
    static constexpr Duration LongestCopyDelay = 30s;
    static constexpr Duration CheckInterval = 1h;

    Committer(Receiver& receiver, Writer writer, std::function<Instant()> clock);

    void submit(Origin origin, Edit edit, CommitHandler done);
    /// Between the steps masters are answered and telegrams kept, but other changes and new meters wait.
    void submitInSteps(Origin origin, EditStep step, CommitHandler done);
    /// Writes the readings and the copy too, without waiting for their turn.
    void saveEverything(CommitHandler done, StoreJob::Upkeep upkeep = StoreJob::Upkeep::UpdateCopyAndCheck);

    /// At once, unless a long change is half applied.
    void whenListIsWhole(std::function<void()> then);

    /// Starts whatever save is due. To be called after telegrams, and at the deadline.
    void poll();
    Deadline deadline() const;
    bool isIdle() const { return !m_isBusy && m_requests.empty(); }
    /// Rises whenever a submitted change alters the meter list.
    std::uint64_t listRevision() const { return m_listRevision; }
    /// Rises with every submitted change, of whatever kind.
    std::uint64_t revision() const { return m_revision; }
    /// Why the setup could not be written, until it can. Meanwhile changes are refused.
    const std::optional<std::string>& trouble() const { return m_trouble; }
    /// What else cannot be written: the readings, or the copy of the setup.
    std::optional<std::string> lesserTrouble() const;

    /// Calls back in a later turn of the event loop. Without it, all steps are taken at once.
    std::function<void(std::function<void()>)> later;
    /// After every change that was applied, and every finished write.
    std::function<void()> onProgress = [] {};
    /// Damage that the store has come upon.
    std::function<void(const std::string&)> onFinding = [](const std::string&) {};

private:
    struct Request {
        Origin origin = Origin::Local;
        /// None for a plain save.
        EditStep step;
        CommitHandler done;
        StoreJob::Upkeep upkeep = StoreJob::Upkeep::None;
    };
    /// A damaged file fails a write, and is mended by writing it anew from memory. That is tried once:
    ///
    ///     write --setup failed-----> Setup: the same job again, with the whole setup
    ///           --readings failed--> ReadingsNow: all readings at once; or, if someone waits for a change,
    ///                                ReadingsLater: they are told first, and the readings follow as unsaved ones do
    ///           --else-------------> None: a failure is noted as trouble
    enum class Repair { None, Setup, ReadingsNow, ReadingsLater };
    /// What a job is to hold besides the unsaved setup, and who waits for it.
    struct Plan {
        std::optional<Unsaved::Scope> readings;
        StoreJob::Upkeep upkeep = StoreJob::Upkeep::None;
        CommitHandler done = [](const Commit&) {};
        /// The job is a repair, or writes everything anew as one would.
        bool isLastTry = false;
    };

    void startNext();
    void edit(const Request& request, const std::shared_ptr<Draft>& draft);
    void apply(const std::shared_ptr<Change>& change, const std::function<void()>& then);
    Repair repairAfter(const Plan& plan, const StoreReport& report, bool hasChange) const;
    void conclude(const Plan& plan, const StoreReport& report, Repair repair);
    void write(Plan plan, std::optional<Change> change);
    void finish(const Plan& plan, const StoreReport& report, std::optional<Change> change);
    void noteResults(const Plan& plan, const StoreReport& report, bool wroteSetup);
    Deadline urgentSave() const;
    Deadline checkpoint() const;

    Receiver& m_receiver;
    Writer m_writer;
    std::function<Instant()> m_clock;
    std::deque<Request> m_requests;
    std::uint64_t m_listRevision = 0;
    std::uint64_t m_revision = 0;
    bool m_isBusy = false;
    /// Only while a change is applied.
    std::optional<std::vector<std::function<void()>>> m_awaitingWholeList;
    bool m_starting = false;
    Instant m_nextUrgentSave;
    Instant m_lastCheckpoint;
    Instant m_lastCheck;
    Deadline m_copyDue;
    Deadline m_copyDueAtLatest;
    std::optional<std::string> m_trouble;
    std::optional<std::string> m_readingsTrouble;
    std::optional<std::string> m_copyTrouble;
};

} // namespace bridge::meterdb

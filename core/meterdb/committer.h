#pragma once

#include "meterdb/draft.h"

#include <deque>

namespace bridge::meterdb {

struct Commit {
    enum class State { Applied, Refused, NotStored };
    State state = State::Applied;
    std::string cause;

    bool applied() const { return state == State::Applied; }
};

using Edit = std::function<Result<>(Draft&)>;
using CommitHandler = std::function<void(const Commit&)>;

/// One transaction for the store.
struct StoreJob {
    std::vector<Delta> deltas;
    /// A quiet moment, at which the store may refresh its good copy.
    bool isCheckpoint = false;
};

/// The one way to the store. A change is checked, written, and only then applied to memory; what comes from the
/// air is written behind. One job is under way at a time, and nothing here waits for it.
class Committer {
public:
    using Finished = std::function<void(Result<>, StoreJob)>;
    /// Writes the job, at once or on another thread, then hands it back to `Finished` on this one.
    using Writer = std::function<void(StoreJob, Finished)>;

    static constexpr Duration UrgentDelay = 250ms;
    static constexpr Duration RetryDelay = 5s;

    Committer(Receiver& receiver, Writer writer, std::function<Instant()> clock);

    void submit(Origin origin, Edit edit, CommitHandler done);
    /// Writes the readings too, without waiting for their turn.
    void saveEverything(CommitHandler done);

    /// Starts whatever save is due. To be called after telegrams, and at the deadline.
    void poll();
    Deadline deadline() const;
    bool isIdle() const { return !m_writing && m_requests.empty(); }
    /// Why the last write failed, until one succeeds.
    const std::optional<std::string>& trouble() const { return m_trouble; }

    /// After every change that was applied, and every finished write.
    std::function<void()> onProgress = [] {};

private:
    struct Request {
        Origin origin = Origin::Local;
        Edit edit;
        CommitHandler done;
    };

    void startNext();
    void start(const Request& request);
    void write(Receiver::SaveScope scope, std::optional<Delta> change, CommitHandler done);

    Receiver& m_receiver;
    Writer m_writer;
    std::function<Instant()> m_clock;
    std::deque<Request> m_requests;
    bool m_writing = false;
    bool m_starting = false;
    Deadline m_urgentSave;
    Instant m_lastCheckpoint;
    std::optional<std::string> m_trouble;
};

} // namespace bridge::meterdb

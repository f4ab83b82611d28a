#pragma once

#include "app/appliance/ledger_keeper.h"
#include "app/appliance/state_folder.h"
#include "app/system/event.h"
#include "app/system/worker.h"
#include "meterdb/change/committer.h"
#include "meterdb/store/store.h"

namespace bridge::app {

/// The receiver with its store and clock: all that a command needs when the appliance is not running,
/// and the heart of it when it is.
class StoredReceiver {
public:
    /// Without a capacity, the one that the appliance last ran with.
    static Result<std::unique_ptr<StoredReceiver>> open(const std::filesystem::path& state,
                                                        std::optional<std::size_t> capacity);

    StoredReceiver(StateFolder folder, std::unique_ptr<meterdb::Store> store, meterdb::Store::Loaded loaded,
                   std::size_t capacity);

    /// Until this is called, a change is written before `submit` returns.
    void writeInBackground();
    /// For long work that is not the store's. Before `writeInBackground`, it is done at once.
    void runAside(Worker::Job job);

    Clock& clock() { return m_clock; }
    meterdb::Receiver& receiver() { return m_receiver; }
    meterdb::Committer& committer() { return m_committer; }
    LedgerKeeper& ledger() { return *m_ledger; }
    /// Its setup is about to change, or it is about to leave the list.
    Event<meterdb::MeterHandle>& beforeMeterChanges() { return m_beforeMeterChanges; }
    const std::filesystem::path& folder() const { return m_folder.path(); }
    bool isFirstStart() const { return m_isFirstStart; }
    /// What was found damaged since the start, and what was done about it.
    const std::vector<std::string>& findings() const { return m_findings; }

    /// Ages the readings from before the start, if the calendar now shows that they are older.
    void followCalendar();

private:
    Clock& resumed(meterdb::Snapshot& snapshot);
    void noteFinding(const std::string& finding);
    void write(meterdb::StoreJob job, meterdb::Committer::Finished finished);

    StateFolder m_folder;
    std::unique_ptr<meterdb::Store> m_store;
    std::vector<std::string> m_findings;
    bool m_isFirstStart;
    Clock m_clock;
    Event<meterdb::MeterHandle> m_beforeMeterChanges;
    meterdb::Receiver m_receiver;
    meterdb::Committer m_committer;
    std::optional<LedgerKeeper> m_ledger;
    QObject m_lifetime;
    std::optional<Worker> m_worker;
    std::optional<Worker> m_helper;
};

} // namespace bridge::app

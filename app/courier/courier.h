#pragma once

#include "app/courier/progress.h"
#include "app/courier/upload.h"
#include "app/operations/operations.h"

namespace bridge::app {

/// Makes each schedule's reports as they fall due, and delivers them, one at a time. The spool holds one file for each
/// schedule; the periods after it wait in the ledger. Each try makes it anew, so that it is never stale.
class Courier {
public:
    using Sent = std::function<void(Result<SentReport>)>;

    explicit Courier(Appliance& appliance);

    /// It counts as a delivery only if that period is the one that is due.
    void sendNow(const SendReport& request, const Sent& done);
    std::vector<OutletStatus> states() const;

private:
    struct Round {
        Options options;
        Result<Schedule> schedule;
        ScheduleProgress progress = {};
        std::optional<std::string> trouble = {};
        int failures = 0;
        Instant notBefore = {};
        std::string lastDelivered = {};
    };
    struct Errand {
        Schedule schedule;
        meterdb::Period period;
        /// In the spool.
        std::filesystem::path file;
        /// Of one that a user has asked for.
        Sent done = {};
        std::vector<std::string> summary = {};
    };

    void followSchedules();
    void look();
    std::optional<meterdb::Period> duePeriod(const std::string& name, Round& round);
    Errand errandFor(const Schedule& schedule, const meterdb::Period& period, const Sent& done) const;
    void make();
    void collect(const std::shared_ptr<Operations>& operations, const std::shared_ptr<Bytes>& report);
    void deliver();
    void finish(const Result<>& delivered);
    /// On another thread. A failure ends the errand.
    void aside(const std::function<Result<>()>& work, const std::function<void()>& then);
    void keep(const std::string& name, const ScheduleProgress& progress);
    /// The first that is not due.
    std::optional<meterdb::Period> openPeriod(const Schedule& schedule) const;

    StoredReceiver& m_stored;
    std::filesystem::path m_spool;
    std::map<std::string, Round> m_rounds;
    /// The first is under way.
    std::deque<Errand> m_errands;
    std::unique_ptr<Upload> m_upload;
    Alarm m_alarm;
    Subscription m_changes;
    Subscription m_clockChanges;
    /// What comes back from another thread goes with it.
    QObject m_lifetime;
};

} // namespace bridge::app

#pragma once

#include "app/appliance/stored_receiver.h"
#include "app/mqtt/outbox.h"

namespace bridge::app {

/// Adds to the list of retained meters at once, for a meter that is missing there would never be cleared. It is
/// written anew, without those that were cleared, seldom enough for flash.
class RetainedListKeeper {
public:
    RetainedListKeeper(StoredReceiver& stored, Outbox& outbox);
    ~RetainedListKeeper();
    RetainedListKeeper(const RetainedListKeeper&) = delete;
    RetainedListKeeper& operator=(const RetainedListKeeper&) = delete;

    void followOutbox();

private:
    void post(const std::function<Result<>()>& write);
    void rewrite();
    void rewriteLater();

    StoredReceiver& m_stored;
    Outbox& m_outbox;
    bool m_wasWritten = false;
    bool m_awaitsRewrite = false;
    int m_unfinishedWrites = 0;
    Alarm m_alarm;
    std::optional<Worker> m_worker{std::in_place};
};

} // namespace bridge::app

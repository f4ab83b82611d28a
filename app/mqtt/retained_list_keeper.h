#pragma once

#include "app/appliance/stored_receiver.h"
#include "app/mqtt/outbox.h"

namespace bridge::app {

/// Writes the list of retained meters soon after it changes, but seldom enough for flash.
class RetainedListKeeper {
public:
    RetainedListKeeper(StoredReceiver& stored, const Outbox& outbox)
        : m_stored(stored), m_outbox(outbox), m_alarm(stored.clock(), [this] { save(); })
    {
    }
    ~RetainedListKeeper()
    {
        m_worker.reset();
        if (m_hasChanged || m_isWriting)
            std::ignore = writeRetainedList(m_stored.folder(), m_outbox.topics().root(), m_outbox.retained());
    }
    RetainedListKeeper(const RetainedListKeeper&) = delete;
    RetainedListKeeper& operator=(const RetainedListKeeper&) = delete;

    void noteChange()
    {
        if (!std::exchange(m_hasChanged, true))
            m_alarm.set(std::max(m_stored.clock().now() + 2s, m_nextSave));
    }

private:
    void save()
    {
        m_hasChanged = false;
        m_isWriting = true;
        m_nextSave = m_stored.clock().now() + m_stored.receiver().settings().minutes(config::Setting::SaveInterval);
        m_worker->post(
            [this, folder = m_stored.folder(), root = m_outbox.topics().root(), meters = m_outbox.retained()] {
                return [this, isWritten = writeRetainedList(folder, root, meters).has_value()] {
                    m_isWriting = false;
                    if (!isWritten)
                        noteChange();
                };
            });
    }

    StoredReceiver& m_stored;
    const Outbox& m_outbox;
    Instant m_nextSave;
    bool m_hasChanged = false;
    bool m_isWriting = false;
    Alarm m_alarm;
    std::optional<Worker> m_worker{std::in_place};
};

} // namespace bridge::app

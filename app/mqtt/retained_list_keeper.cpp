#include "app/mqtt/retained_list_keeper.h"

namespace bridge::app {

RetainedListKeeper::RetainedListKeeper(StoredReceiver& stored, Outbox& outbox)
    : m_stored(stored), m_outbox(outbox), m_alarm(stored.clock(), [this] { rewrite(); })
{
}

RetainedListKeeper::~RetainedListKeeper()
{
    m_worker.reset();
    if (m_awaitsRewrite || m_unfinishedWrites > 0)
        std::ignore = writeRetainedList(m_stored.folder(), m_outbox.topics().root(), m_outbox.retained());
}

void RetainedListKeeper::followOutbox()
{
    const Outbox::RetainedChange change = m_outbox.takeRetainedChange();
    if (!change.added.empty() && !m_wasWritten)
        rewrite();
    else if (!change.added.empty())
        post([folder = m_stored.folder(), added = change.added] { return addToRetainedList(folder, added); });
    if (change.hasRemovals)
        rewriteLater();
}

void RetainedListKeeper::post(const std::function<Result<>()>& write)
{
    ++m_unfinishedWrites;
    m_worker->post([this, write] {
        return [this, isWritten = write().has_value()] {
            --m_unfinishedWrites;
            if (!isWritten)
                rewriteLater();
        };
    });
}

void RetainedListKeeper::rewrite()
{
    m_wasWritten = true;
    m_awaitsRewrite = false;
    post([folder = m_stored.folder(), root = m_outbox.topics().root(), meters = m_outbox.retained()] {
        return writeRetainedList(folder, root, meters);
    });
}

void RetainedListKeeper::rewriteLater()
{
    if (!std::exchange(m_awaitsRewrite, true))
        m_alarm.set(m_stored.clock().now() + m_stored.receiver().settings().minutes(config::Setting::SaveInterval));
}

} // namespace bridge::app

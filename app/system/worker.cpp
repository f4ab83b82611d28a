#include "app/system/worker.h"

#include <sys/eventfd.h>

namespace bridge::app {

Worker::Worker()
    : m_completed(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)), m_watch(m_completed.number(), [this] { complete(); }),
      m_thread([this] { work(); })
{
}

Worker::~Worker()
{
    {
        const std::scoped_lock lock(m_mutex);
        m_stopping = true;
    }
    m_wake.notify_one();
    m_thread.join();
}

void Worker::post(Job job)
{
    const std::scoped_lock lock(m_mutex);
    m_jobs.push_back(std::move(job));
    m_wake.notify_one();
}

void Worker::work()
{
    std::unique_lock lock(m_mutex);
    while (true) {
        m_wake.wait(lock, [this] { return m_stopping || !m_jobs.empty(); });
        if (m_stopping)
            return;
        Job job = std::move(m_jobs.front());
        m_jobs.pop_front();
        lock.unlock();
        Completion completion = job();
        job = nullptr;
        lock.lock();
        m_completions.push_back(std::move(completion));
        ::eventfd_write(m_completed.number(), 1);
    }
}

void Worker::complete()
{
    eventfd_t count = 0;
    ::eventfd_read(m_completed.number(), &count);
    std::unique_lock lock(m_mutex);
    const std::deque<Completion> completions = std::exchange(m_completions, {});
    lock.unlock();
    for (const Completion& completion : completions)
        completion();
}

} // namespace bridge::app

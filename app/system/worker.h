#pragma once

#include "app/system/events.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace bridge::app {

/// A thread for work that must not hold up the bus. Jobs run in order; each gives what is to be done
/// with its result, and that runs on the event loop.
class Worker {
public:
    using Completion = std::function<void()>;
    using Job = std::function<Completion()>;

    Worker();
    /// Waits for the job that is running, and drops the others.
    ~Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    void post(Job job);

private:
    void work();
    void complete();

    std::mutex m_mutex;
    std::condition_variable m_wake;
    std::deque<Job> m_jobs;
    std::deque<Completion> m_completions;
    bool m_stopping = false;
    Descriptor m_completed;
    ReadWatch m_watch;
    std::thread m_thread;
};

} // namespace bridge::app

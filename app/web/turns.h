#pragma once

#include <QTimer>
#include <deque>
#include <functional>

namespace bridge::app::web {

/// Runs one job in a turn of the event loop, so that however many callers wait, a master waits for one job at most.
class Turns {
public:
    Turns()
    {
        m_timer.callOnTimeout([this] {
            const std::function<void()> job = std::move(m_jobs.front());
            m_jobs.pop_front();
            if (m_jobs.empty())
                m_timer.stop();
            job();
        });
    }

    void post(std::function<void()> job)
    {
        m_jobs.push_back(std::move(job));
        if (!m_timer.isActive())
            m_timer.start(0);
    }

private:
    std::deque<std::function<void()>> m_jobs;
    QTimer m_timer;
};

} // namespace bridge::app::web

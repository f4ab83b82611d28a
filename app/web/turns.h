#pragma once

#include <QTimer>
#include <deque>
#include <functional>
#include <utility>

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

    /// For work over many turns that holds much memory. It must call `finishAlone`, and only then does the next begin.
    void postAlone(std::function<void()> job)
    {
        if (std::exchange(m_oneIsAlone, true))
            m_waitingToBeAlone.push_back(std::move(job));
        else
            post(std::move(job));
    }
    void finishAlone()
    {
        m_oneIsAlone = !m_waitingToBeAlone.empty();
        if (m_oneIsAlone) {
            post(std::move(m_waitingToBeAlone.front()));
            m_waitingToBeAlone.pop_front();
        }
    }

private:
    bool m_oneIsAlone = false;
    std::deque<std::function<void()>> m_waitingToBeAlone;
    std::deque<std::function<void()>> m_jobs;
    QTimer m_timer;
};

} // namespace bridge::app::web

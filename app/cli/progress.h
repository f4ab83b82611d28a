#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace bridge::app {

/// On a terminal, shows what is being done once that has taken a second. Its line is gone when this is.
class ProgressLine {
public:
    explicit ProgressLine(std::string doing);
    ~ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;

    /// Empty, while the user is asked something.
    void show(std::string doing);

private:
    void draw(const std::stop_token& stop);
    void erase();

    std::mutex m_mutex;
    std::condition_variable_any m_never;
    std::string m_doing;
    bool m_isDrawn = false;
    std::jthread m_thread;
};

} // namespace bridge::app

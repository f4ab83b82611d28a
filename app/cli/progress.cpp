#include "app/cli/progress.h"

#include "base/time.h"

#include <fmt/core.h>
#include <unistd.h>

namespace bridge::app {

ProgressLine::ProgressLine(std::string doing) : m_doing(std::move(doing))
{
    if (::isatty(STDERR_FILENO) != 0)
        m_thread = std::jthread([this](const std::stop_token& stop) { draw(stop); });
}

ProgressLine::~ProgressLine()
{
    show("");
}

void ProgressLine::show(std::string doing)
{
    const std::scoped_lock lock(m_mutex);
    m_doing = std::move(doing);
    if (m_doing.empty())
        erase();
}

void ProgressLine::erase()
{
    if (m_isDrawn)
        std::fputs("\r\x1B[K", stderr);
    m_isDrawn = false;
}

void ProgressLine::draw(const std::stop_token& stop)
{
    constexpr Duration Interval = 250ms;
    std::unique_lock lock(m_mutex);
    for (Duration taken = Interval; !stop.stop_requested(); taken += Interval) {
        m_never.wait_for(lock, stop, Interval, [] { return false; });
        if (taken < 1s || m_doing.empty())
            continue;
        std::fputs(fmt::format("\r{} ({} s)\x1B[K", m_doing, taken / 1s).c_str(), stderr);
        m_isDrawn = true;
    }
}

} // namespace bridge::app

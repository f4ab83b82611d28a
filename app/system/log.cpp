#include "app/system/log.h"

#include "base/files.h"
#include "base/text.h"

#include <unistd.h>

namespace bridge::app {

void log(std::string_view text)
{
    // A log that cannot be written is no reason to stop.
    std::ignore = writeAll(STDERR_FILENO, asBytes(printable(text) + "\n"));
}

bool LimitedLog::admits(std::string_view topic, Instant now)
{
    auto found = m_topics.find(topic);
    if (found == m_topics.end())
        found = m_topics.emplace(topic, Topic{now}).first;
    Topic& state = found->second;
    if (now - state.periodStart >= Period) {
        state.periodStart = now;
        state.written = 0;
    }
    if (state.written < LinesInPeriod)
        return true;
    ++state.suppressed;
    return false;
}

void LimitedLog::write(std::string_view topic, const std::string& text)
{
    Topic& state = m_topics.find(topic)->second;
    std::string line = text;
    if (state.suppressed > 0)
        line += fmt::format(" ({} like it were not logged)", std::exchange(state.suppressed, 0));
    ++state.written;
    if (state.written == LinesInPeriod)
        line += " (more of this kind are only counted for a while)";
    log(line);
}

void LimitedLog::report(std::string_view topic, const std::string& text, Instant now)
{
    if (admits(topic, now))
        write(topic, text);
}

} // namespace bridge::app

#pragma once

#include "base/time.h"

#include <map>

namespace bridge::app {

/// One line on standard error. Whatever the text holds, it stays one line of plain text.
void log(std::string_view text);

/// A log for what can recur without end. Topics must come from a fixed set, never from input.
class LimitedLog {
public:
    static constexpr int LinesInPeriod = 5;
    static constexpr Duration Period = 10min;

    /// Whether a line on this topic would be written now. If so, call `write`.
    bool admits(std::string_view topic, Instant now);
    void write(std::string_view topic, const std::string& text);

    void report(std::string_view topic, const std::string& text, Instant now);

private:
    struct Topic {
        Instant periodStart;
        int written = 0;
        std::uint64_t suppressed = 0;
    };
    std::map<std::string, Topic, std::less<>> m_topics;
};

} // namespace bridge::app

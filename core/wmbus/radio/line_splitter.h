#pragma once

#include "base/bytes.h"

#include <functional>

namespace bridge::wmbus {

/// Cuts a stream of text into lines, whatever their ends, in bounded memory. It drops a byte-order mark, and
/// reads UTF-16 that has one.
class LineSplitter {
public:
    static constexpr std::size_t LongestLine = 8192;

    /// Gets each line that is not empty; nothing in place of one that is too long.
    using Handler = std::function<void(std::optional<std::string_view>)>;

    void feed(ByteView bytes, const Handler& handle);
    /// Hands over a last line that has no end.
    void finish(const Handler& handle);
    /// Of the line being handled, from 1.
    std::size_t lineNumber() const { return m_linesEnded + 1; }

private:
    void add(std::string_view text);

    std::string m_line;
    std::size_t m_linesEnded = 0;
    bool m_tooLong = false;
    bool m_afterReturn = false;
    bool m_atStart = true;
    bool m_isUtf16 = false;
};

} // namespace bridge::wmbus

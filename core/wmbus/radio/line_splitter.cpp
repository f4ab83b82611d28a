#include "wmbus/radio/line_splitter.h"

#include <algorithm>

namespace bridge::wmbus {

void LineSplitter::feed(ByteView bytes, const Handler& handle)
{
    if (!bytes.empty() && m_atStart) {
        m_isUtf16 = bytes[0] == 0xFF || bytes[0] == 0xFE;
        m_atStart = false;
    }
    std::string_view text = asText(bytes);
    std::string narrowed;
    if (m_isUtf16) { // every format that we read is ASCII, whose other byte is zero
        narrowed = text;
        std::erase(narrowed, '\0');
        text = narrowed;
    }
    while (!text.empty()) {
        const bool endsTheSameLine = m_afterReturn && text.starts_with('\n');
        m_afterReturn = false;
        if (endsTheSameLine) {
            text.remove_prefix(1);
            continue;
        }
        std::size_t end = std::min(text.find('\n'), text.size());
        end = std::min(text.substr(0, end).find('\r'), end);
        add(text.substr(0, end));
        if (end == text.size())
            return;
        m_afterReturn = text[end] == '\r';
        text.remove_prefix(end + 1);
        finish(handle);
    }
}

void LineSplitter::add(std::string_view text)
{
    m_tooLong = m_tooLong || m_line.size() + text.size() > LongestLine;
    if (!m_tooLong)
        m_line += text;
}

void LineSplitter::finish(const Handler& handle)
{
    std::string_view line = m_line;
    for (const std::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"})
        if (line.starts_with(mark))
            line.remove_prefix(mark.size());
    if (m_tooLong || !line.empty())
        handle(m_tooLong ? std::nullopt : std::optional(line));
    m_line.clear();
    m_tooLong = false;
    ++m_linesEnded;
}

} // namespace bridge::wmbus

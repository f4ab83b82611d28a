#include "wired_slave/converter_echo.h"

#include "wired_slave/frame.h"

namespace bridge::wired {

void ConverterEcho::beginFrame(Instant now)
{
    while (!m_sent.empty() && m_sent.front().leftAt + 2 * AdapterLatency < now) {
        m_sent.pop_front();
        m_echoed = 0;
    }
    m_sent.emplace_back();
}

void ConverterEcho::noteSent(ByteView bytes, Instant leftAt)
{
    if (m_sent.empty())
        m_sent.emplace_back();
    append(m_sent.back().frame, bytes);
    m_sent.back().leftAt = leftAt;
}

Bytes ConverterEcho::remove(ByteView received)
{
    for (; !received.empty() && !m_sent.empty(); received = received.subspan(1), ++m_echoed) {
        if (m_echoed == m_sent.front().frame.size()) {
            m_sent.pop_front();
            m_echoed = 0;
        }
        if (m_sent.empty() || m_sent.front().frame.empty() || received[0] != m_sent.front().frame[m_echoed])
            break;
    }
    if (received.empty())
        return {};
    Bytes answer = m_sent.empty() ? Bytes() : toBytes(ByteView(m_sent.front().frame).first(m_echoed));
    append(answer, received);
    m_sent.clear();
    m_echoed = 0;
    return answer;
}

} // namespace bridge::wired

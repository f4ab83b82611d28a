#include "wired_slave/transmitter.h"

#include <algorithm>

namespace bridge::wired {

Transmitter::Input Transmitter::filter(ByteView received, Instant now)
{
    Input input;
    const auto endEcho = [&](bool wasEcho) {
        // A request starts with the same byte as an answer, so a short match may have been the master's.
        constexpr std::size_t CertainEcho = 5;
        if (!wasEcho && m_echoed < CertainEcho)
            append(input.bytes, ByteView(m_echo).first(m_echoed));
        m_echo.clear();
        m_echoed = 0;
    };
    if (now > m_echoEnd)
        endEcho(true);

    for (const Byte byte : received) {
        if (m_echoed < m_echo.size() && byte == m_echo[m_echoed]) {
            ++m_echoed;
            if (m_echoed == m_echo.size() && m_unsent.empty())
                endEcho(true);
            continue;
        }
        // A break reads as a zero byte; so does the echo of the one that we send.
        if (byte == 0 && m_breakEnd)
            continue;
        const bool masterIsMidFrame = m_echo.empty() && m_unsent.empty();
        if (byte == 0 && !masterIsMidFrame && !isIdle()) {
            input.isBreak = true;
            m_wireFree.reset();
        } else {
            endEcho(false);
            input.bytes.push_back(byte);
            m_lastFromMaster = now;
        }
        if (input.isBreak || byte == ShortStart || byte == LongStart) { // either way, the master no longer listens
            m_unsent.clear();
            m_breakFirst = false;
            endEcho(true);
        }
    }
    return input;
}

void Transmitter::queue(const Answer& answer)
{
    m_breakFirst = m_breakFirst || answer.isCollision;
    append(m_unsent, answer.bytes);
}

Transmitter::Actions Transmitter::poll(Instant now)
{
    Actions actions;
    if (isDue(m_wireFree, now))
        m_wireFree.reset();
    if (isDue(m_breakEnd, now)) {
        m_breakEnd.reset();
        actions.setBreak = false;
    }
    if (m_unsent.empty() || m_breakEnd || now < m_lastFromMaster + m_baud.bitTimes(11))
        return actions;
    if (m_breakFirst) {
        m_breakFirst = false;
        m_breakEnd = now + m_baud.byteTimes(2);
        actions.setBreak = true;
        return actions;
    }

    const Instant start = m_wireFree.value_or(now);
    const auto room = (now + Lead - start) / m_baud.byteTimes(1) + 1;
    const auto count = std::clamp<std::ptrdiff_t>(room, 0, std::ssize(m_unsent));
    actions.bytes.assign(m_unsent.begin(), m_unsent.begin() + count);
    m_unsent.erase(m_unsent.begin(), m_unsent.begin() + count);
    m_wireFree = start + m_baud.byteTimes(actions.bytes.size());
    append(m_echo, actions.bytes);
    m_echoEnd = *m_wireFree + Lead;
    return actions;
}

Deadline Transmitter::deadline() const
{
    if (m_breakEnd || m_unsent.empty())
        return m_breakEnd ? m_breakEnd : m_wireFree;
    const Instant quiet = m_lastFromMaster + m_baud.bitTimes(11);
    return m_wireFree ? std::max(quiet, *m_wireFree - Lead / 2) : quiet;
}

} // namespace bridge::wired

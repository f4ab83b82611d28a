#include "app/ports/lasting_serial.h"

#include "wired_slave/frame.h"

namespace bridge::app {

LastingSerial::LastingSerial(std::string device, SerialFormat format, Clock& clock,
                             std::function<void(ByteView)> received)
    : m_device(std::move(device)), m_format(format), m_clock(clock), m_received(std::move(received)),
      m_retry(clock, [this] { connect(); })
{
    connect();
}

void LastingSerial::connect()
{
    auto opened =
        SerialChannel::open(m_device, m_format, {m_received, [this](const std::string& cause) { lose(cause); }});
    if (!opened)
        return lose(opened.error());
    m_channel = std::move(*opened);
    m_backoff.connected(m_clock.now());
    const bool hadProblem = !std::exchange(m_problem, "").empty();
    if (hadProblem)
        m_log.report("open", fmt::format("serial:{}: {}", m_device, state()), m_clock.now());
}

void LastingSerial::lose(const std::string& cause)
{
    m_channel.reset();
    m_retry.set(m_backoff.failed(m_clock.now()));
    const bool isNew = std::exchange(m_problem, cause) != cause;
    if (isNew)
        m_log.report("problem", fmt::format("serial:{}: {} (it is tried again)", m_device, cause), m_clock.now());
}

void LastingSerial::write(ByteView bytes)
{
    if (!m_channel || bytes.empty())
        return;
    m_channel->write(bytes);
    m_sentBy = std::max(m_sentBy, m_clock.now()) + m_format.baud.byteTimes(bytes.size());
}

Deadline LastingSerial::approachFormat(SerialFormat format)
{
    constexpr Duration LongestDrain = 1s;
    const Instant now = m_clock.now();
    if (format == m_format || !m_channel) {
        m_format = format;
        m_latestChange.reset();
        return std::nullopt;
    }
    m_latestChange = m_latestChange.value_or(now + LongestDrain);
    if (m_channel->hasUnsent())
        m_sentBy = std::max(m_sentBy, now + m_format.baud.byteTimes(1));
    if (const Instant drained = std::min(m_sentBy + wired::AdapterLatency, *m_latestChange); now < drained)
        return drained;

    m_format = format;
    m_latestChange.reset();
    m_sentBy = now;
    m_channel->discardOutput();
    if (const auto set = setSerialFormat(m_channel->descriptor(), format); !set)
        m_log.report("format", fmt::format("serial:{}: cannot change its speed: {}", m_device, set.error()), now);
    return std::nullopt;
}

std::string LastingSerial::state() const
{
    if (!m_channel)
        return "waiting: " + m_problem;
    return fmt::format("open at {} {}", m_format.baud.bitsPerSecond,
                       m_format.parity == SerialFormat::Parity::None ? "8N1" : "8E1");
}

} // namespace bridge::app

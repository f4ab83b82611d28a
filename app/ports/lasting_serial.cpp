#include "app/ports/lasting_serial.h"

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
    if (!std::exchange(m_problem, "").empty())
        m_log.report("open", fmt::format("serial:{}: {}", m_device, state()), m_clock.now());
}

void LastingSerial::lose(const std::string& cause)
{
    m_channel.reset();
    m_retry.set(m_backoff.failed(m_clock.now()));
    if (std::exchange(m_problem, cause) != cause)
        m_log.report("problem", fmt::format("serial:{}: {} (it is tried again)", m_device, cause), m_clock.now());
}

void LastingSerial::write(ByteView bytes) const
{
    if (m_channel)
        m_channel->write(bytes);
}

void LastingSerial::setFormat(SerialFormat format)
{
    if (std::exchange(m_format, format) == format || !m_channel)
        return;
    if (const auto set = m_channel->setFormat(format); !set)
        m_log.report("format", fmt::format("serial:{}: cannot change its speed: {}", m_device, set.error()),
                     m_clock.now());
}

std::string LastingSerial::state() const
{
    if (!m_channel)
        return "waiting: " + m_problem;
    return fmt::format("open at {} {}", m_format.baud.bitsPerSecond, m_format.evenParity ? "8E1" : "8N1");
}

} // namespace bridge::app

#include "app/radios/forwarder.h"

#include "app/ports/tcp_channel.h"

namespace bridge::app {

Forwarder::Forwarder(config::PortSpec peer, Clock& clock)
    : m_peer(std::move(peer)), m_clock(clock), m_retry(clock, [this] { connect(); })
{
    m_heartbeat.callOnTimeout([this] {
        if (m_problem.empty())
            m_channel->write(asBytes("#\n"));
    });
    m_heartbeat.start(10s);
    connect();
}

void Forwarder::connect()
{
    const auto ended = [this](const std::string& cause) {
        m_channel.reset();
        setProblem("not connected: " + cause);
        m_retry.set(m_backoff.failed(m_clock.now()));
    };
    m_channel = openTcpChannel(m_peer, {[](ByteView) {}, ended}, [this] {
        m_backoff.connected(m_clock.now());
        setProblem("");
    });
}

void Forwarder::setProblem(const std::string& problem)
{
    if (std::exchange(m_problem, problem) != problem)
        m_log.report("forward", fmt::format("forwarding to {}: {}", name(), problem.empty() ? "connected" : problem),
                     m_clock.now());
}

void Forwarder::pass(const wmbus::Reception& reception)
{
    // Only a key can show that such a one is whole, and the line has no way to say so.
    if (!m_problem.empty() || reception.mayBeCutShort)
        return;
    ++m_passed;
    m_channel->write(
        asBytes(fmt::format("{{\"mode\":\"{}\",\"rssi\":{},\"crcs\":false,\"frame\":\"{}\"}}\n", nameOf(reception.mode),
                            reception.rssi ? std::to_string(reception.rssi->dBm) : "null", toHex(reception.telegram))));
}

} // namespace bridge::app

#pragma once

#include "app/system/channel.h"
#include "app/system/log.h"
#include "config/port_spec.h"
#include "wmbus/radio/supervisor.h"

namespace bridge::app {

/// Passes telegrams on to another appliance. It queues none, because a late one would seem fresh.
class Forwarder {
public:
    Forwarder(config::PortSpec peer, Clock& clock);

    void pass(const wmbus::Reception& reception);
    const std::string& name() const { return m_peer.name; }
    /// Empty while it is connected.
    const std::string& problem() const { return m_problem; }
    std::uint64_t passed() const { return m_passed; }

private:
    void connect();
    void setProblem(const std::string& problem);

    config::PortSpec m_peer;
    Clock& m_clock;
    std::string m_problem = "connecting";
    std::uint64_t m_passed = 0;
    wmbus::Backoff m_backoff;
    LimitedLog m_log;
    Alarm m_retry;
    /// Keeps the other side from closing a quiet connection.
    QTimer m_heartbeat;
    std::unique_ptr<Channel> m_channel;
};

} // namespace bridge::app

#include "app/ports/slave_port.h"

namespace bridge::app {

SlavePort::SlavePort(const config::PortSpec& spec, PortWiring& wiring)
    : m_spec(spec), m_wiring(wiring), m_context{wiring.slaves, wiring.committer, wiring.wiredBus}
{
    if (spec.isOnNetwork() && !spec.admin)
        m_context.access = wired::Access::ReadOnly;
    m_context.clock = [&wiring] { return wiring.clock.now(); };
    m_context.report = [this](std::string_view topic, const std::string& text) {
        if (m_log.admits(topic, m_wiring.clock.now()))
            m_log.write(topic, name() + ": " + text);
    };
}

Result<std::unique_ptr<SlavePort>> SlavePort::open(const config::PortSpec& spec, PortWiring& wiring)
{
    switch (spec.kind) {
    case config::PortSpec::Kind::Tcp: return openTcpPort(spec, wiring);
    case config::PortSpec::Kind::Udp: return openUdpPort(spec, wiring);
    case config::PortSpec::Kind::Pty: return openPtyPort(spec, wiring);
    default: return openSerialPort(spec, wiring);
    }
}

} // namespace bridge::app

#pragma once

#include "app/system/clock.h"
#include "app/system/log.h"
#include "config/port_spec.h"
#include "wired_slave/line.h"

namespace bridge::app {

/// What every port is connected to.
struct PortWiring {
    Clock& clock;
    wired::Slaves& slaves;
    meterdb::Committer& committer;
    wired::WiredBus* wiredBus = nullptr;
    /// After a master's bytes were handled: deadlines elsewhere may have moved.
    std::function<void()> afterInput = [] {};
};

/// A place where wired masters talk to our slaves.
class SlavePort {
public:
    SlavePort(const config::PortSpec& spec, PortWiring& wiring);
    virtual ~SlavePort() = default;
    SlavePort(const SlavePort&) = delete;
    SlavePort& operator=(const SlavePort&) = delete;

    static Result<std::unique_ptr<SlavePort>> open(const config::PortSpec& spec, PortWiring& wiring);

    virtual std::string name() const { return m_spec.name; }
    /// In a few words, for `status`.
    virtual std::string state() const = 0;
    virtual bool isOpen() const { return true; }
    virtual void followSettings() {}
    /// One line of hexdump, with its end.
    virtual void dump(std::string_view /*line*/) {}

    wired::Access access() const { return m_context.access; }
    wired::PortCounters& counters() { return m_context.counters; }

    const config::PortSpec& spec() const { return m_spec; }

protected:
    PortWiring& wiring() const { return m_wiring; }
    wired::LineContext& context() { return m_context; }
    const config::Settings& settings() const { return m_wiring.slaves.receiver.settings(); }
    bool isDumping() const { return settings().hexdump() != config::HexdumpMode::Off; }

private:
    config::PortSpec m_spec;
    PortWiring& m_wiring;
    LimitedLog m_log;
    wired::LineContext m_context;
};

Result<std::unique_ptr<SlavePort>> openTcpPort(const config::PortSpec& spec, PortWiring& wiring);
Result<std::unique_ptr<SlavePort>> openUdpPort(const config::PortSpec& spec, PortWiring& wiring);
Result<std::unique_ptr<SlavePort>> openPtyPort(const config::PortSpec& spec, PortWiring& wiring);
std::unique_ptr<SlavePort> openSerialPort(const config::PortSpec& spec, PortWiring& wiring);

} // namespace bridge::app

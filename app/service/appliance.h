#pragma once

#include "app/ports/master_port.h"
#include "app/ports/slave_port.h"
#include "app/radios/radio.h"
#include "app/service/core.h"
#include "config/config_file.h"

namespace bridge::app {

/// The running appliance: radios in, ports out, and the core between them.
class Appliance {
public:
    static Result<std::unique_ptr<Appliance>> start(const config::RunOptions& options);

    Appliance(std::unique_ptr<Core> core, config::ReceiverModel model);

    /// Closes radios and ports, then saves everything.
    void shutDown(const meterdb::CommitHandler& done);
    /// Saves, and starts the radios afresh. Ports and connections stay open.
    void reboot();
    void clearCounters();

    Core& core() { return *m_core; }
    const std::vector<std::unique_ptr<Radio>>& radios() const { return m_radios; }
    const std::vector<std::unique_ptr<SlavePort>>& ports() const { return m_ports; }
    const MasterPort* masterPort() const { return m_master.get(); }

    /// After telegrams and changes; for whoever shows the appliance's state.
    std::function<void()> onActivity = [] {};

private:
    Result<> applyOptions(const config::RunOptions& options, bool hasDemo);
    Result<> openPorts(const config::RunOptions& options);
    void addRadio(wmbus::RadioSpec spec);
    wmbus::Tuning tuning() const;
    void hear(wmbus::Reception reception, std::size_t radio);
    void report(const meterdb::Receiver::Hearing& hearing);
    void followChange();
    void followCalendar();
    void awaitCalendar();
    void settle();

    std::unique_ptr<Core> m_core;
    wired::Slaves m_slaves;
    PortWiring m_wiring;
    LimitedLog m_log;
    std::optional<std::string> m_storeTrouble;
    wmbus::EchoFilter m_echoes;
    Alarm m_saveAlarm;
    CalendarWatch m_calendarWatch;
    Alarm m_calendarAlarm;
    std::unique_ptr<MasterPort> m_master;
    std::vector<std::unique_ptr<SlavePort>> m_ports;
    std::vector<std::unique_ptr<Radio>> m_radios;
};

} // namespace bridge::app

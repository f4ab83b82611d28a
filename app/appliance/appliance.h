#pragma once

#include "app/appliance/antennas.h"
#include "app/appliance/calendar_keeper.h"
#include "app/appliance/connection_plan.h"
#include "app/appliance/demo_past.h"
#include "app/appliance/notices.h"
#include "app/appliance/stored_receiver.h"
#include "app/ports/master_port.h"
#include "app/ports/slave_port.h"
#include "app/system/event.h"
#include "config/config_file.h"

namespace bridge::app {

/// What someone who stands at the unit needs, to reach its page.
struct WebDoor {
    /// That it listens on.
    std::string host;
    std::uint16_t port = 0;
    /// Of the certificate; empty without TLS.
    std::string fingerprint;
    /// Sets the first password; empty once there is one.
    std::string code;
};

/// The running appliance: radios in, ports out, and the stored receiver between them.
class Appliance {
public:
    struct Events {
        /// Each telegram, with what became of it. `Kept` and `Installed` mean that the meter has a new reading.
        Event<meterdb::Hearing> heard;
        /// Another radio has heard this meter's last telegram better.
        Event<Address> heardBetter;
        /// The settings, the meter list, the counters or the store's health may have changed.
        Event<> changed;
        /// The calendar was set, so ages and times of reception may have moved.
        Event<> clockChanged;
        Event<> radioChanged;
        Event<> masterAsked;
    };

    static Result<std::unique_ptr<Appliance>> start(const config::RunOptions& options);

    Appliance(std::unique_ptr<StoredReceiver> stored, config::RunOptions options);

    /// For any but Modbus and the broker. A radio then waits for `Antennas::startNewRadios`.
    Result<> connect(const Connection& connection, bool mayWait);
    /// The slave ports must go before the master port.
    void disconnect(const Connection& connection);
    const config::RunOptions& options() const { return m_options; }
    std::vector<PlannedConnection> plan() const;

    /// Closes radios and ports, then saves everything.
    void shutDown(const meterdb::CommitHandler& done);
    /// Saves, and starts the radios afresh. Ports and connections stay open.
    void reboot();
    void clearCounters();

    StoredReceiver& stored() { return *m_stored; }
    Antennas& antennas() { return m_antennas; }
    const std::vector<std::unique_ptr<SlavePort>>& ports() const { return m_ports; }
    const MasterPort* masterPort() const { return m_master.get(); }

    const meterdb::StrangerList& strangers() const { return m_strangers; }
    /// Kept only where there is a web page to show it.
    const std::optional<meterdb::ReceptionLog>& reception() const { return m_reception; }
    CalendarKeeper& calendar() { return m_calendar; }
    Notices& notices() { return m_notices; }
    Events& events() { return m_events; }

    std::optional<WebDoor> webDoor;

private:
    Result<> applyOptions(bool hasDemo);
    meterdb::Hearing hear(wmbus::Reception reception, const meterdb::Moment& moment);
    void strengthen(const meterdb::CopyFilter::Original& original, wmbus::Rssi rssi);
    void report(const meterdb::Hearing& hearing);
    void survey(const meterdb::Hearing& hearing);
    void followChange();
    void scheduleDueWork();

    config::RunOptions m_options;
    std::unique_ptr<StoredReceiver> m_stored;
    Notices m_notices{m_stored->folder()};
    Events m_events;
    wired::Slaves m_slaves;
    PortWiring m_wiring;
    LimitedLog m_log;
    std::optional<std::string> m_storeTrouble;
    meterdb::StrangerList m_strangers;
    std::uint64_t m_listRevision = 0;
    std::optional<meterdb::ReceptionLog> m_reception;
    std::optional<DemoPast> m_demoPast;
    Alarm m_saveAlarm;
    CalendarKeeper m_calendar;
    std::unique_ptr<MasterPort> m_master;
    std::vector<std::unique_ptr<SlavePort>> m_ports;
    Antennas m_antennas;
};

} // namespace bridge::app

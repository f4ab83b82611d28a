#pragma once

#include "app/ports/lasting_serial.h"
#include "config/port_spec.h"
#include "meterdb/hearing/receiver.h"
#include "wired_slave/wired_bus.h"

namespace bridge::app {

/// The serial port with wired meters behind it.
class MasterPort {
public:
    MasterPort(config::PortSpec spec, Clock& clock, meterdb::Receiver& receiver,
               const std::function<void()>& afterAnswer);

    wired::WiredBus& bus() { return m_bus; }
    const std::string& name() const { return m_spec.name; }
    std::string state() const { return m_serial.state(); }
    bool isOpen() const { return m_serial.channel() != nullptr; }
    /// Follows the baud rate setting, and the bus's deadline.
    void update();

private:
    SerialFormat wantedFormat() const
    {
        return {m_spec.baud.value_or(m_receiver.settings().baud()), SerialFormat::Parity::EvenForMaster};
    }

    config::PortSpec m_spec;
    Clock& m_clock;
    meterdb::Receiver& m_receiver;
    wired::WiredBus m_bus;
    Alarm m_alarm;
    LastingSerial m_serial;
};

} // namespace bridge::app

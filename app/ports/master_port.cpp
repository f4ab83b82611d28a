#include "app/ports/master_port.h"

namespace bridge::app {

MasterPort::MasterPort(config::PortSpec spec, Clock& clock, meterdb::Receiver& receiver,
                       const std::function<void()>& afterAnswer)
    : m_spec(std::move(spec)), m_clock(clock), m_receiver(receiver), m_alarm(clock, [this] { update(); }),
      m_serial(m_spec.place, wantedFormat(), clock, [this, afterAnswer](ByteView bytes) {
          m_bus.receive(bytes, m_clock.now());
          afterAnswer();
      })
{
    m_bus.send = [this](ByteView bytes) { m_serial.write(bytes); };
    m_bus.onMeterAnswered = [this](PrimaryAddress primary) { m_receiver.noteWiredMeter(primary); };
    update();
}

void MasterPort::update()
{
    m_bus.poll(m_clock.now());
    // A broadcast of a new baud rate must reach the meters at the old one.
    const Deadline change = m_bus.isIdle() ? m_serial.approachFormat(wantedFormat()) : std::nullopt;
    m_bus.setBaud(m_serial.format().baud);
    m_alarm.set(earliest(m_bus.deadline(), change));
}

} // namespace bridge::app

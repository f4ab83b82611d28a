#include "app/ports/lasting_serial.h"
#include "app/ports/slave_port.h"
#include "wired_slave/transmitter.h"

namespace bridge::app {
namespace {

class SerialPort : public SlavePort {
public:
    SerialPort(const config::PortSpec& spec, PortWiring& wiring)
        : SlavePort(spec, wiring), m_alarm(wiring.clock, [this] { transmit(); }),
          m_line(context(), [this](const wired::Answer& answer) { queue(answer); }),
          m_serial(spec.place, wantedFormat(), wiring.clock, [this](ByteView bytes) { receive(bytes); })
    {
        transmit();
    }

    std::string state() const override { return m_serial.state() + (isDumping() ? ", hexdump" : ""); }
    bool isOpen() const override { return m_serial.channel() != nullptr; }
    void followSettings() override { transmit(); }

    void dump(std::string_view line) override
    {
        if (m_serial.format() == wantedFormat())
            m_serial.write(asBytes(line));
    }

private:
    SerialFormat wantedFormat() const
    {
        return isDumping() ? SerialFormat{settings().baud(config::Setting::HexdumpBaud)}
                           : SerialFormat{settings().baud(), SerialFormat::Parity::EvenForSlave};
    }

    void receive(ByteView bytes)
    {
        if (isDumping())
            return;
        const Instant now = wiring().clock.now();
        const wired::Transmitter::Input input = m_transmitter.filter(bytes, now);
        if (input.isBreak) {
            m_serial.channel()->discardOutput();
            m_line.abandonRequest();
        }
        m_line.setPace(m_serial.format().baud);
        m_line.receive(input.bytes, now, m_serial.format().baud);
        transmit();
        wiring().afterInput();
    }

    void queue(const wired::Answer& answer)
    {
        m_transmitter.queue(answer);
        transmit();
    }

    void transmit()
    {
        const wired::Transmitter::Actions actions = m_transmitter.poll(wiring().clock.now());
        if (actions.setBreak && isOpen())
            m_serial.channel()->setBreak(*actions.setBreak);
        m_serial.write(actions.bytes);
        // A new baud rate waits until its ACK has left at the old one.
        const Deadline change = m_transmitter.isIdle() ? m_serial.approachFormat(wantedFormat()) : std::nullopt;
        m_transmitter.setBaud(m_serial.format().baud);
        m_alarm.set(earliest(m_transmitter.deadline(), change));
    }

    Alarm m_alarm;
    wired::Transmitter m_transmitter;
    wired::Line m_line;
    LastingSerial m_serial;
};

} // namespace

std::unique_ptr<SlavePort> openSerialPort(const config::PortSpec& spec, PortWiring& wiring)
{
    return std::make_unique<SerialPort>(spec, wiring);
}

} // namespace bridge::app

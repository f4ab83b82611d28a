#include "app/ports/slave_port.h"
#include "app/ports/tcp_listener.h"

namespace bridge::app {
namespace {

/// It starts with the selection that the last closed connection left, and leaves its own.
class MbusOverTcp : public TcpListener::Protocol {
public:
    MbusOverTcp(wired::LineContext& context, TcpListener::Send send, wired::Line::LeftSelected& leftSelected)
        : m_line(
              context, [send = std::move(send)](const wired::Answer& answer) { send(answer.bytes); }, leftSelected),
          m_leftSelected(leftSelected)
    {
    }
    ~MbusOverTcp() override { m_leftSelected = m_line.leftSelected(); }

    bool receive(ByteView bytes, Instant now) override
    {
        m_line.receive(bytes, now);
        return true;
    }
    bool isBusy() const override { return m_line.isBackedUp(); }
    void noteUnreadBytes() override { m_line.noteUnreadBytes(); }

private:
    wired::Line m_line;
    wired::Line::LeftSelected& m_leftSelected;
};

class TcpPort : public SlavePort {
public:
    TcpPort(const config::PortSpec& spec, PortWiring& wiring)
        : SlavePort(spec, wiring),
          m_listener(spec, wiring.clock,
                     {std::bind_front(&TcpPort::adopt, this), context().report, [&wiring] { wiring.afterInput(); }})
    {
    }

    Result<> listen() { return m_listener.start(); }
    std::string name() const override { return m_listener.name(); }
    bool isOpen() const override { return m_listener.isOpen(); }
    std::string state() const override { return m_listener.state(); }

private:
    std::unique_ptr<TcpListener::Protocol> adopt(TcpListener::Send send)
    {
        return std::make_unique<MbusOverTcp>(context(), std::move(send), m_leftSelected);
    }

    wired::Line::LeftSelected m_leftSelected;
    TcpListener m_listener;
};

} // namespace

Result<std::unique_ptr<SlavePort>> openTcpPort(const config::PortSpec& spec, PortWiring& wiring)
{
    auto port = std::make_unique<TcpPort>(spec, wiring);
    if (const auto listening = port->listen(); !listening)
        return failure(listening);
    return port;
}

} // namespace bridge::app

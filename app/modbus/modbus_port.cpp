#include "app/modbus/modbus_port.h"

#include "app/ports/tcp_listener.h"
#include "modbus/conversation.h"

namespace bridge::app {
namespace {

class ModbusOverTcp : public TcpListener::Protocol {
public:
    ModbusOverTcp(modbus::Conversation conversation, TcpListener::Send send, std::function<void()> outOfStep)
        : m_conversation(std::move(conversation)), m_send(std::move(send)), m_outOfStep(std::move(outOfStep))
    {
    }

    bool receive(ByteView bytes, Instant now) override
    {
        m_send(m_conversation.receive(bytes, now));
        if (m_conversation.isOutOfStep())
            m_outOfStep();
        return !m_conversation.isOutOfStep();
    }

private:
    modbus::Conversation m_conversation;
    TcpListener::Send m_send;
    std::function<void()> m_outOfStep;
};

class ModbusPort : public Outlet {
public:
    ModbusPort(const config::PortSpec& spec, StoredReceiver& stored)
        : m_stored(stored), m_form{spec.swapsWords ? modbus::WordOrder::LowFirst : modbus::WordOrder::HighFirst,
                                   spec.hasFurtherValues},
          m_listener(spec, stored.clock(),
                     {std::bind_front(&ModbusPort::adopt, this), std::bind_front(&ModbusPort::report, this)})
    {
    }

    Result<> listen() { return m_listener.start(); }

    OutletStatus status() const override
    {
        const Deadline last = m_counters.lastRequest;
        return {OutletStatus::Kind::Modbus,
                m_listener.name(),
                m_listener.state() + (m_form.order == modbus::WordOrder::LowFirst ? ", low word first" : "") +
                    (m_form.hasFurtherValues ? ", further values" : ""),
                m_listener.isOpen(),
                fmt::format("requests: {}, refused: {}{}", m_counters.requests, m_counters.refused,
                            last ? fmt::format("; the last {} ago", describeAge(m_stored.clock().now() - *last)) : ""),
                m_counters.requests};
    }

private:
    std::unique_ptr<TcpListener::Protocol> adopt(TcpListener::Send send)
    {
        return std::make_unique<ModbusOverTcp>(
            modbus::Conversation(m_stored.receiver(), m_form, m_counters), std::move(send), [this] {
                report("framing", "closing a connection that does not speak Modbus TCP; RTU over TCP is not it");
            });
    }

    void report(std::string_view topic, const std::string& text)
    {
        m_log.report(topic, fmt::format("Modbus on {}: {}", m_listener.name(), text), m_stored.clock().now());
    }

    StoredReceiver& m_stored;
    modbus::Form m_form;
    modbus::Counters m_counters;
    LimitedLog m_log;
    TcpListener m_listener;
};

} // namespace

Result<std::unique_ptr<Outlet>> openModbusPort(const config::PortSpec& spec, StoredReceiver& stored)
{
    auto port = std::make_unique<ModbusPort>(spec, stored);
    if (const auto listening = port->listen(); !listening)
        return failure("Modbus: {}", listening.error());
    return port;
}

} // namespace bridge::app

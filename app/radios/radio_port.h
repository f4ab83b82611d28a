#pragma once

#include "app/ports/lasting_listener.h"
#include "app/radios/network_radio.h"

#include <QUdpSocket>
#include <list>

namespace bridge::app {

/// A TCP or UDP port for radios. Nobody there is authenticated, so all that they can take of us is limited.
class RadioPort : public NetworkRadio {
public:
    static constexpr std::size_t MostConnections = 64;
    /// Of a connection that has given no telegram yet, or only comments; and of one that has.
    static constexpr Duration LongestStart = 30s;
    static constexpr Duration LongestIdle = 1h;
    /// What has waited so long for its end is dropped: it would seem fresh.
    static constexpr Duration LongestPause = 5s;
    /// For all connections together, before the bus has its turn.
    static constexpr std::size_t BytesInTurn = 32768;
    static constexpr qint64 LargestDatagram = 4096;

    RadioPort(wmbus::RadioSpec spec, Clock& clock, Handlers handlers);

    void restart() override;
    std::string name() const override;
    void forgetSilent(Instant now) override;
    bool allows(const std::string& sender) const { return m_allowed.isEmpty() || m_allowed.has(sender); }

private:
    struct Connection {
        Descriptor socket;
        std::string sender;
        std::unique_ptr<wmbus::Driver> driver;
        Instant closesAt;
        Instant lastRead;
        bool hasOpenLine = false;
        std::optional<ReadWatch> watch;
    };

    bool isUdp() const { return m_port.kind == config::PortSpec::Kind::Udp; }
    std::optional<LastingListener::Refusal> bind(const QHostAddress& host);
    void expectThoseNamed();
    void receiveDatagram();
    void acceptOne();
    /// False at its end.
    bool readSome(Connection& connection);
    void closeThoseDue();

    config::PortSpec m_port;
    config::AddressList m_allowed;
    bool m_hasStarted = false;
    QUdpSocket m_datagrams;
    /// Only binds: Qt would accept without end in a flood.
    QTcpServer m_server;
    std::optional<ReadWatch> m_acceptWatch;
    std::list<Connection> m_connections;
    Alarm m_closeAlarm;
    LastingListener m_listener;
};

} // namespace bridge::app

#pragma once

#include "app/system/events.h"
#include "app/system/log.h"
#include "config/port_spec.h"
#include "wmbus/radio/supervisor.h"

#include <QAbstractSocket>
#include <QHostAddress>
#include <QTcpServer>

namespace bridge::app {

/// Binds a network port, and keeps trying while its address is not there yet, as before DHCP has answered.
class LastingListener {
public:
    struct Refusal {
        QAbstractSocket::SocketError error;
        QString words;
    };
    /// Nothing, if it is bound.
    using Bind = std::function<std::optional<Refusal>(const QHostAddress&)>;

    /// The `Bind` of a TCP server.
    static std::optional<Refusal> listen(QTcpServer& server, const QHostAddress& host, std::uint16_t port);
    /// That of a UDP socket.
    static std::optional<Refusal> bind(QAbstractSocket& socket, const QHostAddress& host, std::uint16_t port);

    LastingListener(config::PortSpec spec, Clock& clock, Bind bind);

    /// Fails only for what waiting does not cure.
    Result<> start();
    bool isBound() const { return m_problem.empty(); }
    const std::string& problem() const { return m_problem; }
    /// Of a TCP port, in a few words.
    std::string state(std::size_t connections) const;
    /// With the port that it got, which differs where 0 was asked for.
    std::string name(std::uint16_t boundPort) const;

private:
    std::optional<Refusal> attempt(const QHostAddress& host);
    void retry();

    config::PortSpec m_spec;
    Clock& m_clock;
    Bind m_bind;
    std::string m_problem;
    LimitedLog m_log;
    wmbus::Backoff m_backoff;
    Alarm m_retry;
    QObject m_lifetime;
};

/// An IPv4 address as such, even if it came to a port of IPv6.
std::string textOf(const QHostAddress& address);

} // namespace bridge::app

#include "app/ports/lasting_listener.h"
#include "app/ports/slave_port.h"

#include <QNetworkProxy>
#include <QTcpServer>
#include <QTcpSocket>
#include <list>
#include <sys/socket.h>

namespace bridge::app {
namespace {

constexpr std::size_t MostConnections = 32;
constexpr Duration LongestIdleConnection = 25h; // a head-end that polls daily may stay connected
constexpr qint64 BytesInTurn = 320;
constexpr qint64 MostUnread = 65536;

class TcpPort : public SlavePort {
public:
    TcpPort(const config::PortSpec& spec, PortWiring& wiring)
        : SlavePort(spec, wiring), m_idleAlarm(wiring.clock, [this] { closeIdle(); }),
          m_listener(spec, wiring.clock, std::bind_front(&TcpPort::bind, this))
    {
        m_server.setProxy(QNetworkProxy::NoProxy);
        QObject::connect(&m_server, &QTcpServer::newConnection, [this] { acceptWaiting(); });
        // Qt stops accepting after an error such as too many open files.
        QObject::connect(&m_server, &QTcpServer::acceptError,
                         [this] { QTimer::singleShot(1s, &m_server, &QTcpServer::resumeAccepting); });
    }

    ~TcpPort() override
    {
        for (Connection& connection : m_connections)
            connection.socket->disconnect();
    }

    Result<> listen() { return m_listener.start(); }
    std::string name() const override { return m_listener.name(m_server.serverPort()); }
    bool isOpen() const override { return m_listener.isBound(); }

    std::string state() const override
    {
        return isOpen() ? fmt::format("listening, {} connected", m_connections.size())
                        : "waiting: " + m_listener.problem();
    }

private:
    struct Connection {
        QTcpSocket* socket = nullptr;
        Instant lastHeard;
        std::optional<wired::Line> line;
        /// Gives what is left in the socket its next turn.
        QTimer nextTurn;
    };

    std::optional<LastingListener::Refusal> bind(const QHostAddress& host)
    {
        if (m_server.listen(host, spec().port))
            return std::nullopt;
        return LastingListener::Refusal{m_server.serverError(), m_server.errorString()};
    }

    void acceptWaiting()
    {
        while (QTcpSocket* socket = m_server.nextPendingConnection()) {
            // A master that reconnects at once may be noticed before its old connection's end is.
            for (auto next = m_connections.begin(); next != m_connections.end();)
                if (Connection& old = *next++; hasHungUp(*old.socket))
                    drop(old);
            if (m_connections.size() >= MostConnections) {
                context().report(
                    "connections",
                    fmt::format("more than {} connections; closing the one idle for longest", MostConnections));
                drop(*std::ranges::min_element(m_connections, {}, &Connection::lastHeard));
            }
            adopt(socket);
        }
        closeIdle();
    }

    static bool hasHungUp(const QTcpSocket& socket)
    {
        char byte = 0;
        return socket.bytesAvailable() == 0 &&
               (socket.state() != QAbstractSocket::ConnectedState ||
                ::recv(static_cast<int>(socket.socketDescriptor()), &byte, 1, MSG_PEEK | MSG_DONTWAIT) == 0);
    }

    void adopt(QTcpSocket* socket)
    {
        Connection& connection = m_connections.emplace_back();
        connection.socket = socket;
        connection.lastHeard = wiring().clock.now();
        connection.line.emplace(
            context(),
            [socket](const wired::Answer& answer) {
                if (socket->bytesToWrite() <= MostUnread)
                    socket->write(toByteArray(answer.bytes));
            },
            m_leftSelected);
        socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
        socket->setSocketOption(QAbstractSocket::KeepAliveOption, 1);
        socket->setReadBufferSize(4 * BytesInTurn);
        connection.nextTurn.setSingleShot(true);
        connection.nextTurn.callOnTimeout([this, &connection] { serve(connection); });
        QObject::connect(socket, &QTcpSocket::readyRead, [this, &connection] { serve(connection); });
        // Queued, because a failed write reports this from inside the line that it would destroy.
        QObject::connect(
            socket, &QTcpSocket::disconnected, &connection.nextTurn, [this, &connection] { drop(connection); },
            Qt::QueuedConnection);
    }

    /// A few requests a turn, so that a master that floods delays no other.
    void serve(Connection& connection)
    {
        if (connection.socket->bytesToWrite() > MostUnread) {
            context().report("unread", "closing a connection whose master does not read its answers");
            return connection.socket->abort();
        }
        connection.lastHeard = wiring().clock.now();
        if (!connection.line->isWaitingForStore()) {
            connection.line->receive(viewOf(connection.socket->read(BytesInTurn)), connection.lastHeard);
            connection.socket->flush();
            wiring().afterInput();
        }
        if (connection.socket->bytesAvailable() > 0)
            connection.nextTurn.start(connection.line->isWaitingForStore() ? 2ms : 0ms);
    }

    void drop(Connection& connection)
    {
        m_leftSelected = connection.line->leftSelected();
        connection.socket->disconnect();
        connection.socket->abort();
        connection.socket->deleteLater();
        m_connections.remove_if([&](const Connection& other) { return &other == &connection; });
    }

    void closeIdle()
    {
        while (!m_connections.empty()) {
            Connection& quietest = *std::ranges::min_element(m_connections, {}, &Connection::lastHeard);
            if (const Instant end = quietest.lastHeard + LongestIdleConnection; end > wiring().clock.now())
                return m_idleAlarm.set(end);
            drop(quietest);
        }
    }

    QTcpServer m_server;
    std::list<Connection> m_connections;
    wired::Line::LeftSelected m_leftSelected;
    Alarm m_idleAlarm;
    LastingListener m_listener;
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

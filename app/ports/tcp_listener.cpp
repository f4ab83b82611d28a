#include "app/ports/tcp_listener.h"

#include <QNetworkProxy>
#include <QTcpSocket>
#include <sys/socket.h>

namespace bridge::app {
namespace {

constexpr std::size_t MostConnections = 32;
constexpr Duration LongestIdleConnection = 25h; // a head-end that polls daily may stay connected
constexpr qint64 BytesInTurn = 320;
constexpr qint64 MostUnread = 65536;

bool hasHungUp(const QTcpSocket& socket)
{
    char byte = 0;
    return socket.bytesAvailable() == 0 &&
           (socket.state() != QAbstractSocket::ConnectedState ||
            ::recv(static_cast<int>(socket.socketDescriptor()), &byte, 1, MSG_PEEK | MSG_DONTWAIT) == 0);
}

} // namespace

TcpListener::TcpListener(const config::PortSpec& spec, Clock& clock, Handlers handlers)
    : m_clock(clock), m_handlers(std::move(handlers)), m_idleAlarm(clock, [this] { closeIdle(); }),
      m_listener(spec, clock, [this, port = spec.port](const QHostAddress& host) {
          return LastingListener::listen(m_server, host, port);
      })
{
    m_server.setProxy(QNetworkProxy::NoProxy);
    QObject::connect(&m_server, &QTcpServer::newConnection, [this] { acceptWaiting(); });
    // Qt stops accepting after an error such as too many open files.
    QObject::connect(&m_server, &QTcpServer::acceptError,
                     [this] { QTimer::singleShot(1s, &m_server, &QTcpServer::resumeAccepting); });
}

TcpListener::~TcpListener()
{
    for (Connection& connection : m_connections)
        connection.socket->disconnect();
}

std::string TcpListener::state() const
{
    return m_listener.state(m_connections.size());
}

void TcpListener::acceptWaiting()
{
    while (QTcpSocket* socket = m_server.nextPendingConnection()) {
        // A master that reconnects at once may be noticed before its old connection's end is.
        for (auto next = m_connections.begin(); next != m_connections.end();)
            if (Connection& old = *next++; hasHungUp(*old.socket))
                drop(old);
        if (m_connections.size() >= MostConnections) {
            m_handlers.report("connections", fmt::format("more than {} connections; closing the one idle for longest",
                                                         MostConnections));
            drop(*std::ranges::min_element(m_connections, {}, &Connection::lastHeard));
        }
        adopt(socket);
    }
    closeIdle();
}

void TcpListener::adopt(QTcpSocket* socket)
{
    Connection& connection = m_connections.emplace_back();
    connection.socket = socket;
    connection.lastHeard = m_clock.now();
    connection.protocol = m_handlers.connected([socket](ByteView answer) {
        if (socket->bytesToWrite() <= MostUnread)
            socket->write(toByteArray(answer));
    });

    socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
    socket->setSocketOption(QAbstractSocket::KeepAliveOption, 1);
    socket->setReadBufferSize(4 * BytesInTurn);
    connection.nextTurn.setSingleShot(true);
    connection.nextTurn.callOnTimeout([this, &connection] { serve(connection); });
    QObject::connect(socket, &QTcpSocket::readyRead, [this, &connection] { serve(connection); });
    // Queued, because a failed write reports this from inside the protocol that it would destroy.
    QObject::connect(
        socket, &QTcpSocket::disconnected, &connection.nextTurn, [this, &connection] { drop(connection); },
        Qt::QueuedConnection);
}

/// A few requests a turn, so that a master that floods delays no other.
void TcpListener::serve(Connection& connection) const
{
    if (connection.socket->bytesToWrite() > MostUnread) {
        m_handlers.report("unread", "closing a connection whose master does not read its answers");
        return connection.socket->abort();
    }
    connection.lastHeard = m_clock.now();
    if (!connection.protocol->isBusy()) {
        const bool goesOn =
            connection.protocol->receive(viewOf(connection.socket->read(BytesInTurn)), connection.lastHeard);
        connection.socket->flush();
        m_handlers.afterInput();
        if (!goesOn)
            return connection.socket->abort();
    }
    if (connection.socket->bytesAvailable() > 0) {
        connection.protocol->noteUnreadBytes();
        connection.nextTurn.start(connection.protocol->isBusy() ? 2ms : 0ms);
    }
}

void TcpListener::drop(Connection& connection)
{
    connection.socket->disconnect();
    connection.socket->abort();
    connection.socket->deleteLater();
    m_connections.remove_if([&](const Connection& other) { return &other == &connection; });
}

void TcpListener::closeIdle()
{
    while (!m_connections.empty()) {
        Connection& quietest = *std::ranges::min_element(m_connections, {}, &Connection::lastHeard);
        if (const Instant end = quietest.lastHeard + LongestIdleConnection; end > m_clock.now())
            return m_idleAlarm.set(end);
        drop(quietest);
    }
}

} // namespace bridge::app

#include "app/radios/radio_port.h"

#include "app/ports/tcp_channel.h"

#include <QNetworkDatagram>
#include <QNetworkProxy>
#include <sys/socket.h>

namespace bridge::app {

RadioPort::RadioPort(wmbus::RadioSpec spec, Clock& clock, Handlers handlers)
    : NetworkRadio(std::move(spec), clock, std::move(handlers)),
      m_port(config::PortSpec::parse(this->spec().name(), config::PortSpec::Role::Reader).value()),
      m_closeAlarm(clock, [this] { closeThoseDue(); }),
      m_listener(m_port, clock, std::bind_front(&RadioPort::bind, this))
{
    if (this->spec().options.contains("from"))
        std::ignore = m_allowed.add(this->spec().option("from")); // it was checked with the rest
    expectThoseNamed();
    m_server.setProxy(QNetworkProxy::NoProxy);
    m_datagrams.setProxy(QNetworkProxy::NoProxy);
    QObject::connect(&m_datagrams, &QUdpSocket::readyRead, [this] { receiveDatagram(); });
}

void RadioPort::restart()
{
    if (std::exchange(m_hasStarted, true))
        return;
    const Result<> started = m_listener.start();
    setProblem(m_listener.problem());
    if (!m_listener.isBound() && handlers().ended)
        handlers().ended(m_listener.problem());
    else if (!started)
        log(fmt::format("warning: {} (it is tried again)", started.error()));
}

std::string RadioPort::name() const
{
    return m_listener.name(isUdp() ? m_datagrams.localPort() : m_server.serverPort());
}

void RadioPort::forgetSilent(Instant now)
{
    NetworkRadio::forgetSilent(now);
    expectThoseNamed();
}

void RadioPort::expectThoseNamed()
{
    for (const std::string& sender : m_allowed.singles())
        expect(sender);
}

std::optional<LastingListener::Refusal> RadioPort::bind(const QHostAddress& host)
{
    auto refusal = isUdp() ? LastingListener::bind(m_datagrams, host, m_port.port)
                           : LastingListener::listen(m_server, host, m_port.port);
    if (refusal)
        return refusal;
    if (!isUdp()) {
        m_server.pauseAccepting();
        const auto socket = static_cast<int>(m_server.socketDescriptor());
        ::listen(socket, SOMAXCONN); // boards connect for each telegram, and all at once
        m_acceptWatch.emplace(socket, [this] { acceptOne(); });
    }
    if (m_allowed.isEmpty() && !host.isLoopback())
        log(fmt::format("warning: anyone who reaches {} can send telegrams; from=ADDRESS names who may", m_port.name));
    setProblem("");
    return std::nullopt;
}

/// Qt calls again for the next, after everything else has had its turn.
void RadioPort::receiveDatagram()
{
    const QNetworkDatagram datagram = m_datagrams.receiveDatagram(LargestDatagram + 1);
    if (!datagram.isValid())
        return;
    const std::string sender = textOf(datagram.senderAddress());
    if (!allows(sender))
        skip(sender, {wmbus::RadioFault::NotAllowed});
    else if (datagram.data().size() > LargestDatagram)
        skip(sender, {wmbus::RadioFault::LineTooLong});
    else
        receiveWhole(sender, viewOf(datagram.data()));
}

void RadioPort::acceptOne()
{
    sockaddr_storage peer{};
    socklen_t size = sizeof peer;
    auto* address = reinterpret_cast<sockaddr*>(&peer);
    Descriptor socket(
        ::accept4(static_cast<int>(m_server.socketDescriptor()), address, &size, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!socket) { // a lack of descriptors must not make us spin
        m_acceptWatch->setEnabled(false);
        return QTimer::singleShot(100ms, &m_server, [this] { m_acceptWatch->setEnabled(true); });
    }
    const std::string sender = textOf(QHostAddress(address));
    if (!allows(sender))
        return skip(sender, {wmbus::RadioFault::NotAllowed});
    if (m_connections.size() >= MostConnections) {
        // That is one which has given no telegram, if there is any.
        Connection& first = *std::ranges::min_element(m_connections, {}, &Connection::closesAt);
        readSome(first);
        first.closesAt = Instant::min();
    }
    keepAlive(socket.number());
    Connection& connection = m_connections.emplace_back();
    connection.socket = std::move(socket);
    connection.sender = sender;
    connection.driver = makeDriver();
    connection.lastRead = clock().now();
    connection.closesAt = connection.lastRead + LongestStart;
    connection.watch.emplace(connection.socket.number(), [this, &connection] {
        if (readSome(connection))
            return;
        // The watch is calling us, so it is closed from the alarm.
        connection.watch->setEnabled(false);
        m_closeAlarm.set(connection.closesAt = clock().now());
    });
    closeThoseDue();
}

bool RadioPort::readSome(Connection& connection)
{
    if (!connection.driver)
        return false;
    std::array<Byte, BytesInTurn> buffer;
    const ssize_t count = ::recv(connection.socket.number(), buffer.data(), buffer.size() / m_connections.size(), 0);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return true;
    const Instant now = clock().now();
    if (now - std::exchange(connection.lastRead, now) > LongestPause && (connection.hasOpenLine || count <= 0)) {
        connection.driver = makeDriver();
        if (connection.hasOpenLine)
            skip(connection.sender, {wmbus::RadioFault::Unfinished});
    }
    const ByteView bytes = ByteView(buffer).first(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    bytes.empty() ? connection.driver->finish({}) : connection.driver->receive(bytes, {});
    connection.hasOpenLine = !bytes.empty() && bytes.back() != '\n' && bytes.back() != '\r';
    // A forwarder that hears nothing sends comments.
    const Duration patience = drain(connection.sender, *connection.driver) ? LongestIdle
                              : asText(bytes).starts_with('#')             ? LongestStart
                                                                           : 0s;
    connection.closesAt = std::max(connection.closesAt, now + patience);
    if (count <= 0)
        connection.driver.reset();
    return count > 0;
}

/// What a connection has left without a line's end is dropped: it would seem fresh.
void RadioPort::closeThoseDue()
{
    m_connections.remove_if([now = clock().now()](const Connection& one) { return one.closesAt <= now; });
    const auto first = std::ranges::min_element(m_connections, {}, &Connection::closesAt);
    m_closeAlarm.set(first != m_connections.end() ? Deadline(first->closesAt) : std::nullopt);
}

} // namespace bridge::app

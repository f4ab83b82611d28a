#include "app/ports/tcp_channel.h"

#include <QNetworkProxy>
#include <QTcpSocket>
#include <netinet/in.h>
#include <netinet/tcp.h>

namespace bridge::app {
namespace {

void setOption(int socket, int level, int name, int value)
{
    ::setsockopt(socket, level, name, &value, sizeof value);
}

class TcpChannel : public Channel {
public:
    TcpChannel(const config::PortSpec& peer, Handlers handlers, std::function<void()> connected)
        : Channel(std::move(handlers))
    {
        m_socket.setProxy(QNetworkProxy::NoProxy);
        m_socket.setReadBufferSize(BytesInTurn);
        m_connecting.setSingleShot(true);
        m_connecting.callOnTimeout([this] { end("it does not answer"); });
        m_connecting.start(10s);
        QObject::connect(&m_socket, &QTcpSocket::connected, [this, connected = std::move(connected)] {
            m_connecting.stop();
            keepAlive(descriptor());
            setOption(descriptor(), IPPROTO_TCP, TCP_NODELAY, 1);
            // Else the kernel would deliver what was written long ago, once the network is back.
            setOption(descriptor(), IPPROTO_TCP, TCP_USER_TIMEOUT, LongestStall / 1ms);
            connected();
        });
        QObject::connect(&m_socket, &QTcpSocket::readyRead, [this] { deliver(viewOf(m_socket.readAll())); });
        QObject::connect(&m_socket, &QTcpSocket::errorOccurred, [this](QAbstractSocket::SocketError error) {
            end(error == QAbstractSocket::RemoteHostClosedError ? "it has closed the connection"
                                                                : m_socket.errorString().toStdString());
        });
        m_socket.connectToHost(QString::fromStdString(peer.place), peer.port);
    }

    ~TcpChannel() override
    {
        m_socket.disconnect();
        m_socket.abort();
    }

    int descriptor() const override { return static_cast<int>(m_socket.socketDescriptor()); }

    void write(ByteView bytes) override
    {
        if (bytes.empty() || m_socket.state() != QAbstractSocket::ConnectedState || m_socket.bytesToWrite() > 0)
            return;
        m_socket.write(toByteArray(bytes));
        m_socket.flush();
    }

private:
    static constexpr qint64 BytesInTurn = 4096;
    static constexpr Duration LongestStall = 10s;

    QTcpSocket m_socket;
    QTimer m_connecting;
};

} // namespace

std::unique_ptr<Channel> openTcpChannel(const config::PortSpec& peer, Channel::Handlers handlers,
                                        std::function<void()> connected)
{
    return std::make_unique<TcpChannel>(peer, std::move(handlers), std::move(connected));
}

void keepAlive(int socket)
{
    setOption(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
    setOption(socket, IPPROTO_TCP, TCP_KEEPIDLE, 60);
    setOption(socket, IPPROTO_TCP, TCP_KEEPINTVL, 5);
}

} // namespace bridge::app

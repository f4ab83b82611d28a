#include "app/master/wire.h"

#include "app/system/events.h"

#include <QNetworkProxy>
#include <QSerialPort>
#include <QTcpSocket>

namespace bridge::app {

MasterWire::MasterWire() = default;
MasterWire::MasterWire(MasterWire&&) noexcept = default;
MasterWire& MasterWire::operator=(MasterWire&&) noexcept = default;
MasterWire::~MasterWire() = default;

Result<MasterWire> MasterWire::open(const config::PortSpec& spec, std::optional<Duration> patience)
{
    MasterWire wire;
    if (spec.kind == config::PortSpec::Kind::Tcp) {
        auto socket = std::make_unique<QTcpSocket>();
        socket->setProxy(QNetworkProxy::NoProxy);
        socket->connectToHost(QString::fromStdString(spec.place), spec.port);
        if (!socket->waitForConnected(5000))
            return failure("cannot connect to {}: {}", spec.name, socket->errorString().toStdString());
        socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
        wire.m_device = std::move(socket);
        wire.m_patience = patience.value_or(400ms);
        return wire;
    }
    wire.m_baud = spec.baud.value_or(BaudRate());
    auto port = std::make_unique<QSerialPort>(QString::fromStdString(std::filesystem::absolute(spec.place)));
    port->setBaudRate(wire.m_baud->bitsPerSecond);
    if (!port->open(QIODevice::ReadWrite))
        return failure("cannot open {}: {}", spec.place, port->errorString().toStdString());
    port->setParity(QSerialPort::EvenParity); // a pseudo-terminal refuses this, and needs none
    port->clearError();
    wire.m_device = std::move(port);
    wire.m_patience = patience.value_or(wire.m_baud->bitTimes(330) + 100ms);
    return wire;
}

bool MasterWire::isConnected() const
{
    if (const auto* socket = qobject_cast<QTcpSocket*>(m_device.get()))
        return socket->state() == QAbstractSocket::ConnectedState;
    const auto error = qobject_cast<QSerialPort*>(m_device.get())->error();
    return error == QSerialPort::NoError || error == QSerialPort::TimeoutError;
}

Bytes MasterWire::readFor(Duration patience)
{
    m_device->waitForReadyRead(static_cast<int>(patience / 1ms));
    return toBytes(viewOf(m_device->readAll()));
}

MasterWire::Reply MasterWire::ask(const wired::Frame& request, bool listensOn)
{
    constexpr std::size_t MostBytes = 1024;
    readFor(0s);
    const Bytes sent = request.encode();
    m_device->write(toByteArray(sent));
    m_device->waitForBytesWritten(1000);

    Reply reply;
    wired::FrameReader reader;
    Duration patience = m_patience + (m_baud ? m_baud->byteTimes(sent.size()) : 0s);
    for (std::size_t total = 0; total < MostBytes; patience = m_patience) {
        const Bytes bytes = readFor(patience);
        if (bytes.empty())
            break;
        total += bytes.size();
        const auto events = reader.receive(bytes, {});
        for (const wired::FrameReader::Event& event : events) {
            const auto* frame = std::get_if<wired::Frame>(&event);
            if (frame != nullptr && *frame == request) { // an echo
                total -= sent.size();
            } else if (reply.kind != Reply::Kind::Silence || std::holds_alternative<wired::FrameFault>(event)) {
                reply.kind = Reply::Kind::Garbled;
            } else {
                reply = frame != nullptr ? Reply{Reply::Kind::Data, *frame} : Reply{Reply::Kind::Acknowledged};
            }
        }
        if (reply.kind == Reply::Kind::Data || (reply.kind == Reply::Kind::Acknowledged && !listensOn))
            break;
    }
    return reply;
}

} // namespace bridge::app

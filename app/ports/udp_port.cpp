#include "app/ports/lasting_listener.h"
#include "app/ports/slave_port.h"

#include <QNetworkDatagram>
#include <QNetworkProxy>
#include <QUdpSocket>
#include <list>

namespace bridge::app {
namespace {

constexpr std::size_t MostSenders = 32;

/// The answers to one sender. A wired meter's comes in pieces, but a master expects a frame in one datagram.
class DatagramWriter {
public:
    explicit DatagramWriter(QUdpSocket& socket) : m_socket(socket)
    {
        m_unfinished.setSingleShot(true);
        m_unfinished.callOnTimeout([this] { flush(); });
    }

    void replyTo(QNetworkDatagram request)
    {
        m_request = std::move(request);
        m_answer.clear();
    }

    bool repliesTo(const QNetworkDatagram& request) const
    {
        return m_request.senderAddress() == request.senderAddress() && m_request.senderPort() == request.senderPort();
    }

    void write(ByteView bytes)
    {
        append(m_answer, bytes);
        if (m_answer[0] == wired::LongStart && (m_answer.size() < 2 || m_answer.size() < m_answer[1] + 6U))
            m_unfinished.start(250ms);
        else
            flush();
    }

private:
    void flush()
    {
        if (!m_answer.empty())
            m_socket.writeDatagram(m_request.makeReply(toByteArray(m_answer)));
        m_answer.clear();
    }

    QUdpSocket& m_socket;
    QNetworkDatagram m_request;
    Bytes m_answer;
    QTimer m_unfinished;
};

/// One frame a datagram, as PiiGAB's gateways have it. It only ever reads, because a sender can be forged.
class UdpPort : public SlavePort {
public:
    UdpPort(const config::PortSpec& spec, PortWiring& wiring)
        : SlavePort(spec, wiring), m_listener(spec, wiring.clock, std::bind_front(&UdpPort::bind, this))
    {
        m_socket.setProxy(QNetworkProxy::NoProxy);
        QObject::connect(&m_socket, &QUdpSocket::readyRead, [this] { serveOne(); });
    }

    Result<> listen() { return m_listener.start(); }
    std::string name() const override { return m_listener.name(m_socket.localPort()); }
    bool isOpen() const override { return m_listener.isBound(); }

    std::string state() const override
    {
        return isOpen() ? fmt::format("listening, {} of {} senders", m_senders.size(), MostSenders)
                        : "waiting: " + m_listener.problem();
    }

private:
    struct Sender {
        Sender(QUdpSocket& socket, wired::LineContext& context)
            : writer(socket), line(context, [this](const wired::Answer& answer) { writer.write(answer.bytes); })
        {
        }

        DatagramWriter writer;
        wired::Line line;
    };

    std::optional<LastingListener::Refusal> bind(const QHostAddress& host)
    {
        return LastingListener::bind(m_socket, host, spec().port);
    }

    /// Qt calls again for the next, after everything else has had its turn.
    void serveOne()
    {
        constexpr qint64 LongerThanAnyFrame = 262;
        const QNetworkDatagram datagram = m_socket.receiveDatagram(LongerThanAnyFrame);
        if (!datagram.isValid())
            return;
        const QByteArray content = datagram.data();
        wired::FrameReader reader;
        const auto events = reader.receive(viewOf(content), {});
        if (events.size() != 1 || !std::holds_alternative<wired::Frame>(events[0]) || !reader.unfinished().empty()) {
            counters().faults.count(wired::FrameFault::Noise);
            return context().report("noise", "skipped a datagram that is not exactly one sound frame");
        }
        Sender& sender = senderOf(datagram);
        sender.writer.replyTo(datagram);
        sender.line.receive(viewOf(content), wiring().clock.now());
        wiring().afterInput();
    }

    /// The list runs from the one that was quiet for longest.
    Sender& senderOf(const QNetworkDatagram& datagram)
    {
        const auto known =
            std::ranges::find_if(m_senders, [&](const Sender& sender) { return sender.writer.repliesTo(datagram); });
        if (known != m_senders.end()) {
            m_senders.splice(m_senders.end(), m_senders, known);
            return m_senders.back();
        }
        if (m_senders.size() == MostSenders)
            m_senders.pop_front();
        return m_senders.emplace_back(m_socket, context());
    }

    QUdpSocket m_socket;
    std::list<Sender> m_senders;
    LastingListener m_listener;
};

} // namespace

Result<std::unique_ptr<SlavePort>> openUdpPort(const config::PortSpec& spec, PortWiring& wiring)
{
    auto port = std::make_unique<UdpPort>(spec, wiring);
    if (const auto listening = port->listen(); !listening)
        return failure(listening);
    return port;
}

} // namespace bridge::app

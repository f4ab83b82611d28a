#include "app/ports/lasting_listener.h"

#include <QHostInfo>

namespace bridge::app {
namespace {

/// Null for a name that must be looked up.
QHostAddress literalAddress(const std::string& host)
{
    return host == "localhost" ? QHostAddress(QHostAddress::LocalHost) : QHostAddress(QString::fromStdString(host));
}

bool isAddressMissing(const LastingListener::Refusal& refusal)
{
    return refusal.error == QAbstractSocket::SocketAddressNotAvailableError ||
           refusal.error == QAbstractSocket::HostNotFoundError;
}

} // namespace

std::optional<LastingListener::Refusal> LastingListener::listen(QTcpServer& server, const QHostAddress& host,
                                                                std::uint16_t port)
{
    if (server.listen(host, port))
        return std::nullopt;
    return Refusal{server.serverError(), server.errorString()};
}

std::optional<LastingListener::Refusal> LastingListener::bind(QAbstractSocket& socket, const QHostAddress& host,
                                                              std::uint16_t port)
{
    if (socket.bind(host, port, QAbstractSocket::DontShareAddress))
        return std::nullopt;
    return Refusal{socket.error(), socket.errorString()};
}

std::string textOf(const QHostAddress& address)
{
    bool isVersion4 = false;
    const QHostAddress version4(address.toIPv4Address(&isVersion4));
    return (isVersion4 ? version4 : address).toString().toStdString();
}

LastingListener::LastingListener(config::PortSpec spec, Clock& clock, Bind bind)
    : m_spec(std::move(spec)), m_clock(clock), m_bind(std::move(bind)), m_retry(clock, [this] { retry(); })
{
}

Result<> LastingListener::start()
{
    QHostAddress host = literalAddress(m_spec.place);
    if (host.isNull())
        host = QHostInfo::fromName(QString::fromStdString(m_spec.place)).addresses().value(0);
    const std::optional<Refusal> refusal = attempt(host);
    if (refusal && !isAddressMissing(*refusal) && !m_spec.mayWait)
        return failure("cannot listen on {}: {}", m_spec.name, refusal->words.toStdString());
    if (refusal)
        log(fmt::format("warning: {}: {} (it is tried again)", m_spec.name, m_problem));
    return {};
}

void LastingListener::retry()
{
    const auto attemptAt = [this](const QHostAddress& host) {
        const std::string before = m_problem;
        attempt(host);
        if (m_problem != before)
            m_log.report("listening", m_spec.name + ": " + (isBound() ? "listening" : m_problem), m_clock.now());
    };
    if (const QHostAddress host = literalAddress(m_spec.place); !host.isNull())
        return attemptAt(host);
    QHostInfo::lookupHost(QString::fromStdString(m_spec.place), &m_lifetime,
                          [attemptAt](const QHostInfo& found) { attemptAt(found.addresses().value(0)); });
}

std::optional<LastingListener::Refusal> LastingListener::attempt(const QHostAddress& host)
{
    auto refusal = host.isNull() ? Refusal{QAbstractSocket::HostNotFoundError, "the host is unknown"} : m_bind(host);
    if (refusal && refusal->error == QAbstractSocket::SocketAddressNotAvailableError)
        refusal->words = "this machine does not have that address; 0.0.0.0 stands for all that it has";
    m_problem = refusal ? refusal->words.toStdString() : "";
    if (refusal)
        m_retry.set(m_backoff.failed(m_clock.now()));
    else if (m_spec.admin && !host.isLoopback())
        log(fmt::format("warning: anyone who reaches {} can read the keys and change everything", m_spec.name));
    return refusal;
}

std::string LastingListener::state(std::size_t connections) const
{
    return isBound() ? fmt::format("listening, {} connected", connections) : "waiting: " + m_problem;
}

std::string LastingListener::name(std::uint16_t boundPort) const
{
    return fmt::format("{}:{}", m_spec.kind == config::PortSpec::Kind::Udp ? "udp" : "tcp",
                       config::hostAndPort(m_spec.place, isBound() ? boundPort : m_spec.port));
}

} // namespace bridge::app

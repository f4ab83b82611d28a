#include "app/control/server.h"

#include "app/control/local_socket.h"
#include "app/json/messages.h"

#include <QPointer>
#include <fcntl.h>
#include <unistd.h>

namespace bridge::app {
namespace {

constexpr auto IsBusy = "busy";
constexpr auto LongestIdleClient = 10min;

void refuse(QLocalSocket* client, std::string_view cause)
{
    client->write(json::Message{.error = std::string(cause)}.toLine());
    client->flush();
    client->abort();
}

using SendMessage = std::function<void(const json::Message&)>;

/// False, if the message is another request.
template <typename Request>
bool runIfNamed(json::Named<Request> named, const json::Message& message, Operations& operations,
                const SendMessage& send)
{
    if (message.request != named.name)
        return false;
    Request request;
    if (!json::Fields::take(message.content, request)) {
        send({.error = "the running appliance does not understand this request; restart it, if it was upgraded"});
        return true;
    }
    operations.run(request, [send](const Result<typename Request::Reply>& reply) {
        send(reply ? json::Message{.content = json::Fields::spell(*reply)} : json::Message{.error = reply.error()});
    });
    return true;
}

void serveClient(QLocalSocket* client, Operations& operations)
{
    if (client->property(IsBusy).toBool() || client->bytesToWrite() > 0)
        return;
    if (!client->canReadLine()) {
        if (static_cast<std::size_t>(client->bytesAvailable()) >= LongestControlMessage)
            refuse(client, "the request is too large");
        return;
    }
    const auto message = json::Message::fromLine(client->readLine());
    if (!message)
        return refuse(client, "the request is not a JSON object");
    client->setProperty(IsBusy, true);
    const SendMessage send = [socket = QPointer(client)](const json::Message& reply) {
        if (socket == nullptr || !socket->isOpen())
            return;
        socket->setProperty(IsBusy, false);
        socket->write(reply.toLine());
    };
    const bool isKnown = std::apply(
        [&](auto... named) { return (runIfNamed(named, *message, operations, send) || ...); }, json::RequestNames);
    if (!isKnown)
        send({.error = "the running appliance does not know this request; restart it, if it was upgraded"});
}

} // namespace

Result<std::unique_ptr<ControlServer>> ControlServer::open(const OperationTarget& target)
{
    std::string firstCause;
    for (const std::filesystem::path& path : StateFolder::socketPaths(target.stored.folder())) {
        const auto socket = listenLocally(path);
        if (!socket) {
            firstCause = firstCause.empty() ? socket.error() : firstCause;
            continue;
        }
        auto server = std::make_unique<ControlServer>(target);
        server->m_path = path;
        if (!server->m_server.listen(::fcntl(socket->number(), F_DUPFD_CLOEXEC, 0)))
            return failure("cannot listen on {}", path.string());
        QObject::connect(&server->m_server, &QLocalServer::newConnection, [self = server.get()] {
            while (QLocalSocket* client = self->m_server.nextPendingConnection())
                self->adopt(client);
        });
        return server;
    }
    return failure("{}", firstCause);
}

ControlServer::~ControlServer()
{
    ::unlink(m_path.c_str());
}

void ControlServer::adopt(QLocalSocket* client)
{
    QObject::connect(client, &QLocalSocket::disconnected, client, &QObject::deleteLater);
    if (m_server.findChildren<QLocalSocket*>().size() > MostClients)
        return refuse(client, "too many commands are connected to the appliance");
    client->setReadBufferSize(LongestControlMessage);
    auto* idle = new QTimer(client);
    idle->callOnTimeout(client, &QLocalSocket::abort);
    idle->start(LongestIdleClient);
    const auto operations = std::make_shared<Operations>(m_target, CallerRole::Local);
    QObject::connect(client, &QLocalSocket::readyRead, &m_server, [client, operations, idle] {
        idle->start();
        serveClient(client, *operations);
    });
    // The next request waits until the last reply was taken, so a client that never reads costs one reply.
    QObject::connect(client, &QLocalSocket::bytesWritten, &m_server,
                     [client, operations] { serveClient(client, *operations); });
}

} // namespace bridge::app

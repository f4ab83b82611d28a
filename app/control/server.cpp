#include "app/control/server.h"

#include "app/control/local_socket.h"

#include <QJsonDocument>
#include <QPointer>
#include <fcntl.h>
#include <unistd.h>

namespace bridge::app {
namespace {

constexpr auto IsBusy = "busy";
constexpr auto LongestIdleClient = 10min;

void refuse(QLocalSocket* client, std::string_view cause)
{
    client->write(toLine({{"error", toQt(cause)}}));
    client->flush();
    client->abort();
}

} // namespace

Result<std::unique_ptr<ControlServer>> ControlServer::open(ControlTarget target)
{
    std::string firstCause;
    for (const std::filesystem::path& path : StateFolder::socketPaths(target.core.folder())) {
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
    QObject::connect(client, &QLocalSocket::readyRead, &m_server, [this, client, idle] {
        idle->start();
        serve(client);
    });
    // The next request waits until the last reply was taken, so a client that never reads costs one reply.
    QObject::connect(client, &QLocalSocket::bytesWritten, &m_server, [this, client] { serve(client); });
}

void ControlServer::serve(QLocalSocket* client)
{
    if (client->property(IsBusy).toBool() || client->bytesToWrite() > 0)
        return;
    if (!client->canReadLine()) {
        if (static_cast<std::size_t>(client->bytesAvailable()) >= LongestControlMessage)
            refuse(client, "the request is too large");
        return;
    }
    const QJsonDocument request = QJsonDocument::fromJson(client->readLine());
    if (!request.isObject())
        return refuse(client, "the request is not a JSON object");
    client->setProperty(IsBusy, true);
    handleRequest({m_target, request.object(), [socket = QPointer(client)](const Result<QJsonObject>& reply) {
                       if (socket == nullptr || !socket->isOpen())
                           return;
                       socket->setProperty(IsBusy, false);
                       socket->write(toLine(reply ? *reply : QJsonObject{{"error", toQt(reply.error())}}));
                   }});
}

} // namespace bridge::app

#include "app/control/client.h"

#include "app/control/local_socket.h"
#include "app/control/requests.h"

#include <QJsonDocument>
#include <poll.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge::app {
namespace {

class SocketClient : public ControlClient {
public:
    explicit SocketClient(Descriptor socket) : m_socket(std::move(socket)) {}

    bool isRunning() const override { return true; }

    Result<QJsonObject> ask(const QJsonObject& request) override
    {
        constexpr int PatienceMs = 120'000;
        const QByteArray message = toLine(request);
        if (static_cast<std::size_t>(message.size()) > LongestControlMessage)
            return failure("this is too much for a running appliance; stop it, and give the command again");
        // If this fails, the appliance has left its reason to be read, or has gone.
        std::ignore = writeAll(m_socket.number(), viewOf(message));
        QByteArray line;
        while (!line.endsWith('\n')) {
            pollfd readable{m_socket.number(), POLLIN};
            const int ready = ::poll(&readable, 1, PatienceMs);
            if (ready < 0 && errno == EINTR)
                continue;
            std::array<char, 65536> buffer;
            const ssize_t count = ready > 0 ? ::read(m_socket.number(), buffer.data(), buffer.size()) : 0;
            if (count <= 0)
                return failure("{}", ready == 0 ? "the appliance does not answer" : "the appliance has stopped");
            line.append(buffer.data(), count);
        }
        const QJsonObject reply = QJsonDocument::fromJson(line).object();
        if (reply.contains("error"))
            return failure("{}", textOf(reply.value("error")));
        return reply;
    }

private:
    Descriptor m_socket;
};

/// While this lives, root makes files as the folder's owner; else the service could not open them afterwards.
class AsOwnerOf {
public:
    explicit AsOwnerOf(const std::filesystem::path& folder)
    {
        if (struct stat status{}; ::geteuid() == 0 && ::stat(folder.c_str(), &status) == 0) {
            ::setfsgid(status.st_gid);
            ::setfsuid(status.st_uid);
        }
    }
    ~AsOwnerOf()
    {
        ::setfsuid(::geteuid());
        ::setfsgid(::getegid());
    }
    AsOwnerOf(const AsOwnerOf&) = delete;
    AsOwnerOf& operator=(const AsOwnerOf&) = delete;
};

class StoreClient : public ControlClient {
public:
    explicit StoreClient(std::unique_ptr<Core> core) : m_core(std::move(core))
    {
        m_core->committer().onProgress = [this] { m_hasWritten = true; };
    }

    ~StoreClient() override
    {
        // A damaged store is repaired at once, and the copy follows every change.
        const AsOwnerOf owner(m_core->folder());
        if (m_hasWritten || !m_core->findings().empty())
            m_core->committer().saveEverything([](const meterdb::Commit&) {}, meterdb::StoreJob::Upkeep::UpdateCopy);
    }

    bool isRunning() const override { return false; }

    Result<QJsonObject> ask(const QJsonObject& request) override
    {
        const AsOwnerOf owner(m_core->folder());
        Result<QJsonObject> result;
        handleRequest({{*m_core}, request, [&](const Result<QJsonObject>& reply) { result = reply; }});
        return result;
    }

private:
    std::unique_ptr<Core> m_core;
    bool m_hasWritten = false;
};

} // namespace

Result<std::unique_ptr<ControlClient>> ControlClient::open(const std::string& state, Need need)
{
    const std::filesystem::path folder = StateFolder::choose(state);
    const auto paths = StateFolder::socketPaths(folder);
    for (const std::filesystem::path& path : paths) {
        auto socket = connectLocally(path);
        if (!socket && path == paths.front())
            return failure(socket);
        if (socket && *socket)
            return std::make_unique<SocketClient>(std::move(*socket));
    }
    if (need == Need::Running)
        return failure(
            "the appliance is not running on {}; start it with 'wmbus-bridge run', or name its folder with --state",
            folder.string());
    if (std::error_code ignored; need == Need::Existing && !std::filesystem::exists(folder, ignored))
        return failure("there is no state folder {}; name the appliance's with --state", folder.string());
    const AsOwnerOf owner(folder);
    auto core = Core::open(folder, std::nullopt);
    if (!core)
        return failure(core);
    return std::make_unique<StoreClient>(std::move(*core));
}

Result<QJsonArray> ControlClient::allMeters(bool showKeys)
{
    QJsonArray meters;
    for (QJsonValue from = ""; from.isString();) {
        const auto page = ask({{"op", "meters.list"}, {"from", from}, {"show_keys", showKeys}});
        if (!page)
            return failure(page);
        for (const auto meter : page->value("meters").toArray())
            meters.append(meter);
        from = page->value("next");
    }
    return meters;
}

Result<QJsonObject> askAppliance(const std::string& state, ControlClient::Need need, const QJsonObject& request)
{
    return ControlClient::open(state, need).and_then([&](const auto& client) { return client->ask(request); });
}

} // namespace bridge::app

#include "app/control/client.h"

#include "app/control/local_socket.h"

#include <poll.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge::app {
namespace {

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
            return std::make_unique<ControlClient>(std::move(*socket));
    }
    if (need == Need::Running)
        return failure(
            "the appliance is not running on {}; start it with 'wmbus-bridge run', or name its folder with --state",
            folder.string());
    if (std::error_code ignored; need == Need::Existing && !std::filesystem::exists(folder, ignored))
        return failure("there is no state folder {}; name the appliance's with --state", folder.string());
    const AsOwnerOf owner(folder);
    auto stored = StoredReceiver::open(folder, std::nullopt);
    if (!stored)
        return failure(stored);
    return std::make_unique<ControlClient>(std::move(*stored));
}

ControlClient::ControlClient(std::unique_ptr<StoredReceiver> stored)
    : m_stored(std::move(stored)), m_operations(std::in_place, OperationTarget{*m_stored}, CallerRole::Local)
{
    m_stored->committer().onProgress = [this] { m_hasWritten = true; };
}

ControlClient::~ControlClient()
{
    if (!m_stored)
        return;
    asOwnerOfStore([this] {
        // A damaged store is repaired at once, and the copy follows every change.
        if (m_hasWritten || !m_stored->findings().empty())
            m_stored->committer().saveEverything([](const meterdb::Commit&) {}, meterdb::StoreJob::Upkeep::UpdateCopy);
        m_operations.reset();
        m_stored.reset(); // it may make the ledger's file as it closes
    });
}

std::optional<std::filesystem::path> ControlClient::newStore() const
{
    return m_stored && m_stored->isFirstStart() ? std::optional(m_stored->folder()) : std::nullopt;
}

void ControlClient::asOwnerOfStore(const std::function<void()>& work) const
{
    const AsOwnerOf owner(m_stored->folder());
    work();
}

Result<QJsonValue> ControlClient::exchange(const json::Message& request) const
{
    constexpr int PatienceMs = 120'000;
    const QByteArray message = request.toLine();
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
    const json::Message reply = json::Message::fromLine(line).value_or(json::Message());
    useTimeZone(reply.timeZone);
    return reply.error ? failure("{}", *reply.error) : Result<QJsonValue>(reply.content);
}

Result<Bytes> ControlClient::allPieces()
{
    for (Bytes all;;) {
        const auto piece = ask(TakePiece());
        if (!piece || piece->bytes.empty())
            return piece.map([&](const Piece&) { return std::move(all); });
        append(all, piece->bytes);
    }
}

Result<std::vector<MeterView>> ControlClient::allMeters(ListMeters request,
                                                        const std::function<void(std::size_t)>& progressed)
{
    std::vector<MeterView> meters;
    do {
        auto page = ask(request);
        if (!page)
            return failure(page);
        std::ranges::move(page->meters, std::back_inserter(meters));
        request.goesOn = page->hasMore;
        progressed(meters.size());
    } while (request.goesOn);
    return meters;
}

} // namespace bridge::app

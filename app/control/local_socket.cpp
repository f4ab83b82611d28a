#include "app/control/local_socket.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

namespace bridge::app {
namespace {

/// Calls bind or connect. A socket's address holds about a hundred characters, so a longer path goes through
/// the folder's descriptor.
bool withAddress(const Descriptor& socket, const std::filesystem::path& path,
                 int (*call)(int, const sockaddr*, socklen_t))
{
    sockaddr_un address{.sun_family = AF_UNIX};
    std::string name = path.string();
    Descriptor folder;
    if (name.size() >= sizeof address.sun_path) {
        folder = Descriptor(::open(path.parent_path().c_str(), O_PATH | O_CLOEXEC));
        if (!folder)
            return false;
        name = fmt::format("/proc/self/fd/{}/{}", folder.number(), path.filename().string());
    }
    name.copy(address.sun_path, sizeof address.sun_path - 1);
    return call(socket.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

} // namespace

Result<Descriptor> listenLocally(const std::filesystem::path& path)
{
    Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    ::mkdir(path.parent_path().c_str(), 0750);
    ::unlink(path.c_str());
    if (!withAddress(socket, path, ::bind) || ::chmod(path.c_str(), 0660) != 0 || ::listen(socket.number(), 16) != 0)
        return failure("cannot create the control socket {}: {}", path.string(), systemError());
    return socket;
}

Result<Descriptor> connectLocally(const std::filesystem::path& path)
{
    Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    if (withAddress(socket, path, ::connect))
        return socket;
    if (errno == EACCES)
        return failure("permission denied for {}: use sudo, or join the group that owns the state folder",
                       path.string());
    return Descriptor();
}

} // namespace bridge::app

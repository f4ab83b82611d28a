#include "app/appliance/state_folder.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <set>
#include <sys/file.h>
#include <sys/stat.h>
#include <thread>
#include <unistd.h>

namespace bridge::app {

std::filesystem::path StateFolder::choose(const std::string& given)
{
    constexpr auto SystemFolder = "/var/lib/wmbus-bridge";
    if (!given.empty())
        return given;
    if (const char* named = std::getenv("WMBUS_BRIDGE_STATE"); named != nullptr && *named != '\0')
        return named;
    const char* home = std::getenv("HOME");
    if (::geteuid() == 0 || ::access(SystemFolder, F_OK) == 0 || home == nullptr)
        return SystemFolder;
    return std::filesystem::path(home) / ".local/state/wmbus-bridge";
}

Result<StateFolder> StateFolder::lock(const std::filesystem::path& path, Duration patience)
{
    constexpr Duration Pause = 50ms;
    std::error_code error;
    // The group may enter, to reach the control socket.
    if (std::filesystem::create_directories(path, error))
        ::chmod(path.c_str(), 0750);
    StateFolder folder;
    folder.m_path = path;
    folder.m_lock = Descriptor(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (!folder.m_lock)
        return failure("cannot use the state folder {}: {}", path.string(), error ? error.message() : systemError());
    for (; ::flock(folder.m_lock.number(), LOCK_EX | LOCK_NB) != 0; patience -= Pause) {
        if (patience <= 0s)
            return failure("the state folder {} is in use by another wmbus-bridge that is already running",
                           path.string());
        std::this_thread::sleep_for(Pause);
    }
    return folder;
}

std::vector<std::filesystem::path> StateFolder::socketPaths(const std::filesystem::path& path)
{
    struct stat status {};
    ::stat(path.c_str(), &status);
    return {path / "control.sock", fmt::format("/run/wmbus-bridge/{:x}-{:x}.sock", status.st_dev, status.st_ino)};
}

bool StateFolder::ownsFile(const std::filesystem::path& file)
{
    constexpr std::array Names{"store.db",  "store.good.db",     "readings.db", "history.db",
                               "ledger.db", "mqtt-retained.txt", "control.sock"};
    std::error_code ignored;
    const auto real = std::filesystem::weakly_canonical(std::filesystem::absolute(file, ignored), ignored);
    const std::string name = real.filename();
    // With their journals. Alone in a folder, store.db is only a backup that is to become a store.
    return std::ranges::any_of(Names,
                               [&](const char* own) {
                                   return name.starts_with(own) &&
                                          std::set<std::string>{"", "-wal", "-shm", "-journal", ".unfinished"}.contains(
                                              name.substr(std::strlen(own)));
                               }) &&
           std::ranges::any_of(Names, [&](const char* own) {
               return name != own && std::filesystem::exists(real.parent_path() / own, ignored);
           });
}

} // namespace bridge::app

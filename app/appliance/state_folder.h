#pragma once

#include "base/files.h"
#include "base/time.h"

namespace bridge::app {

/// The folder with the store, locked for as long as this lives.
class StateFolder {
public:
    /// `given`, else the environment's WMBUS_BRIDGE_STATE, else the system's folder; for a user on a machine
    /// without that, one in their home.
    static std::filesystem::path choose(const std::string& given);
    /// Creates the folder if need be. A command that holds it for a moment is waited for.
    static Result<StateFolder> lock(const std::filesystem::path& path, Duration patience);

    /// Where the control socket is: in the folder or, if that cannot be written, under /run.
    static std::vector<std::filesystem::path> socketPaths(const std::filesystem::path& path);

    /// Whether the file is, or would be, one that an appliance keeps in a state folder.
    static bool ownsFile(const std::filesystem::path& file);

    const std::filesystem::path& path() const { return m_path; }

private:
    std::filesystem::path m_path;
    Descriptor m_lock;
};

} // namespace bridge::app

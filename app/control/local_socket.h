#pragma once

#include "base/files.h"

namespace bridge::app {

constexpr std::size_t LongestControlMessage = 48U << 20;

/// For the owner and the group only. Unlike Qt's, these work in a folder with a path of any length.
Result<Descriptor> listenLocally(const std::filesystem::path& path);
/// An empty descriptor if nobody listens there; a failure if we may not find out.
Result<Descriptor> connectLocally(const std::filesystem::path& path);

} // namespace bridge::app

#pragma once

#include "base/bytes.h"

#include <filesystem>
#include <functional>

namespace bridge::meterdb {

constexpr std::size_t HistoryPageSize = 4096;

/// Reads a damaged history file page by page, without SQLite, which loses all that hangs on a bad page.
/// A row that it gives may be anything.
void scanHistoryPages(const std::filesystem::path& file,
                      const std::function<void(std::int64_t day, std::int64_t meter, ByteView total)>& visit);

} // namespace bridge::meterdb

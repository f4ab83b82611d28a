#pragma once

#include "meterdb/meters/meter.h"

#include <set>

/// Writing a file that a user names, without destroying the only copy of something.
namespace bridge::app {

/// What a backup or an export holds that people have put in.
struct Holdings {
    std::size_t meters = 0;
    std::size_t names = 0;
    /// That have daily readings.
    std::size_t months = 0;
    /// Each with the id of its meter.
    std::set<std::string> keys;

    void add(MeterId id, std::string_view name, const std::optional<Key>& key);
};

/// Refuses an appliance's own files, and the name of a workbook that would be none. No flag allows those.
Result<> checkOutputName(const std::string& file, bool canBeXlsx);
/// Refuses to give up most of what the old file holds. If only some keys or months would go, the old file is copied
/// aside.
Result<> guardOldFile(const std::string& file, const Holdings& old, const Holdings& next);
/// "" and "-" are standard output. Where the shell has led that into a file, it is closed to others before a key goes
/// in.
Result<> writeSecretOutput(const std::string& file, ByteView bytes, bool holdsKeys);

} // namespace bridge::app

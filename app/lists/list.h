#pragma once

#include "app/control/json.h"
#include "meterdb/meter_name.h"

namespace bridge::app {

constexpr std::size_t LargestListFile = 16U << 20;
constexpr std::size_t LargestUnpackedList = 64U << 20;

/// One meter of a list.
struct ListEntry {
    /// File and line, for messages.
    std::string where;
    meterdb::MeterHandle meter;
    /// A second number that may be the one on the air.
    std::optional<MeterId> otherId;
    /// As `readMeterEdit` reads them.
    QJsonObject fields;
};

struct MeterListFile {
    std::vector<ListEntry> entries;
    /// What was taken for what, and what was left out: nothing is decided silently.
    std::vector<std::string> notes;
};

/// What the user says where a file is ambiguous. A column is a heading, a number from 1, or "none".
struct ListOptions {
    std::string idColumn;
    std::string keyColumn;
    std::string manufacturerColumn;
    std::string primaryColumn;
    std::string nameColumn;
    /// Asked only for a file that needs one.
    std::function<Result<std::string>()> password = [] { return failure("it needs a password"); };
};

/// Any kind of list, told by its content; or a folder of wmbusmeters' meter files.
Result<MeterListFile> readMeterList(const std::string& path, const ListOptions& options);

/// Makes one entry of those that name the same meter, unless they contradict each other.
Result<std::vector<ListEntry>> mergeEntries(std::vector<ListEntry> entries);

} // namespace bridge::app

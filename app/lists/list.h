#pragma once

#include "meterdb/meters/meter_fields.h"
#include "meterdb/meters/meter_name.h"

#include <deque>

namespace bridge::app {

constexpr std::size_t LargestListFile = 16U << 20;
constexpr std::size_t LargestUnpackedList = 64U << 20;
/// Our own export of the largest list that an appliance can hold.
constexpr std::size_t LargestExport = 1U << 30;

/// Where an entry stands: which of the list's sources, and which line or row of it.
struct ListPlace {
    std::uint32_t source = 0;
    std::uint32_t number = 0;

    std::string text(const std::vector<std::string>& sources) const;
};

/// One meter of a list.
struct ListEntry {
    ListPlace place;
    meterdb::MeterHandle meter;
    /// A second number that may be the one on the air.
    std::optional<MeterId> otherId;
    meterdb::MeterEdit edit;
};

struct SuppliedList {
    /// Such as "keys.csv, line".
    std::vector<std::string> sources;
    std::deque<ListEntry> entries;
    /// What was taken for what, and what was left out: nothing is decided silently.
    std::vector<std::string> notes;

    void append(SuppliedList more);
    std::vector<std::string> warnings() const;
};

/// A table's columns, and what each was taken for.
struct TableColumns {
    struct Column {
        /// Neither shows a key.
        std::string heading;
        std::string example;
        /// "id", "key", "manufacturer", "primary", "name", or empty.
        std::string_view use = {};
    };
    std::vector<Column> columns;
};

/// What the user says where a file is ambiguous. A column is a heading, a number from 1, or "none".
struct ListOptions {
    std::string idColumn;
    std::string keyColumn;
    std::string manufacturerColumn;
    std::string primaryColumn;
    std::string nameColumn;
    std::string encoding;
    /// Asked only for a file that needs one.
    std::function<Result<std::string>()> password = [] { return failure("it needs a password"); };
    /// Called for each table, also for one that then fails.
    std::function<void(const TableColumns&)> onColumns = {};
};

/// Any kind of list, told by its content; or a folder of wmbusmeters' meter files.
Result<SuppliedList> readMeterList(const std::string& path, const ListOptions& options);

/// The same for a file that was uploaded.
Result<SuppliedList> readMeterList(const std::string& name, Bytes content, const ListOptions& options);
/// Makes one entry of those that name the same meter, unless they contradict each other.
Result<> mergeEntries(SuppliedList& list);

} // namespace bridge::app

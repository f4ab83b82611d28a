#pragma once

#include "meterdb/committer.h"

#include <filesystem>
#include <memory>

namespace bridge::meterdb {

class Database;

/// The SQLite file in the state folder, and its last good copy. Use it from one thread at a time.
class Store {
public:
    struct Loaded {
        /// Without a configuration at the first start.
        Delta state;
        /// What was found damaged, and what was done about it.
        std::optional<std::string> warning;
    };

    explicit Store(const std::filesystem::path& folder);
    ~Store();
    Store(const Store&) = delete;
    Store& operator=(const Store&) = delete;

    const std::filesystem::path& file() const { return m_file; }

    Result<Loaded> load();
    /// All or nothing. After a failure, the next job must hold the whole state: the file may have been replaced.
    Result<> write(const StoreJob& job);

private:
    void open();
    std::filesystem::path setAside();
    Loaded recover(const std::string& cause);
    void refreshGoodCopy();

    std::filesystem::path m_file;
    std::filesystem::path m_goodCopy;
    std::unique_ptr<Database> m_database;
    bool m_goodCopyIsBehind = true;
};

/// A backup is the bytes of a store file, so the same migrations open an old one.
Result<Bytes> toBackup(const Delta& snapshot);
Result<Delta> fromBackup(ByteView backup);

} // namespace bridge::meterdb

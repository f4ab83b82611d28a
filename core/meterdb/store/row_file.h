#pragma once

#include "meterdb/store/row_table.h"

#include <filesystem>

namespace bridge::meterdb {

/// One file of rows in the state folder. What fails throws `StoreError`.
class RowFile {
public:
    enum class Journal {
        /// One sync for a commit; the file alone is up to date only after `foldInLog`.
        WriteAhead,
        Rollback,
    };

    RowFile(std::filesystem::path path, Journal journal) : m_path(std::move(path)), m_journal(journal) {}

    const std::filesystem::path& path() const { return m_path; }
    std::string name() const { return m_path.filename().string(); }
    bool exists() const;

    /// Reads it from the disk, not from a cache. A file that is missing counts as damaged.
    Inspection inspect(const std::function<void(const Row&)>& visit = [](const Row&) {});
    /// With its write-ahead log behind it, and with zeros for sectors that cannot be read.
    Bytes rawBytes();

    void edit(Generation generation, const EditSource& edits);
    /// The old file stays until the new one has been read back whole.
    void replace(Generation generation, const EditSource& edits);
    /// Has `replace` keep the old file, and gives the name that it will have.
    std::string keepWhenReplaced();
    void discardWhenReplaced() { m_keptAs.reset(); }
    void foldInLog();
    void remove();

private:
    Database& writer();

    std::filesystem::path m_path;
    Journal m_journal;
    std::unique_ptr<Database> m_writer;
    bool m_logIsReady = false;
    std::optional<std::filesystem::path> m_keptAs;
};

/// An empty file for SQLite, which would create it readable by all. Its side files copy these permissions.
void createPrivate(const std::filesystem::path& path);
/// For a factory reset: deletes the ledger, the spool, and what `replace` has kept or left unfinished there.
void removeOldFiles(const std::filesystem::path& folder);

} // namespace bridge::meterdb

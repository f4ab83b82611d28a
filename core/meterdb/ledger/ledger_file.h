#pragma once

#include "meterdb/ledger/ledger_table.h"

#include <atomic>

namespace bridge::meterdb {

/// The days that are kept.
struct Span {
    Days kept{};
    /// Nothing while the clock is not believed.
    std::optional<Day> today;

    bool hasExpired(Day day) const { return today && day + kept < *today; }
};

/// What is to become of the ledger, in the order of these members.
struct LedgerUpdate {
    bool erasesAll = false;
    std::map<Address, Entries> entries;
    std::vector<Mark> marks;

    /// While the file cannot be written, plain days give way, so that they do not fill the memory.
    void add(const Address& meter, const Entry& entry);
    void append(const LedgerUpdate& later);
    bool isEmpty() const { return !erasesAll && entries.empty() && marks.empty(); }
};

/// The ledger on disk, in a file that nothing else depends on. Use it from one thread at a time.
class LedgerFile {
public:
    /// Below this, old days give way: the setup and the readings come first.
    static constexpr std::uintmax_t SpaceLeftToOthers = 16U << 20;

    explicit LedgerFile(const std::filesystem::path& folder);

    /// All or nothing. It also deletes what is older than the span, and checks the file once a day.
    Result<> write(const LedgerUpdate& update, const Span& span);
    /// If the file turns out to be damaged, it is repaired, and `work` runs again.
    Result<> use(const std::function<void(LedgerTable&)>& work);
    /// The same, but an absent file stays so.
    Result<> read(const std::function<void(LedgerTable&)>& work);

    /// Deletes the days and marks of those that pass. False, if there were none.
    Result<bool> forget(const std::function<bool(const Address&)>& isMeant);
    /// The next part of a backup; empty at its end.
    struct BackupPlace {
        LedgerKey after{0, INT64_MIN, INT64_MIN};
        std::uint64_t rows = 0;
        bool isAtEnd = false;
    };
    Result<Bytes> takeForBackup(BackupPlace& place);
    /// Joins the rows that lie anywhere in a backup with ours. False, if some are missing from it.
    Result<bool> join(ByteView backup);

    /// Damage that was come upon since the last call, and what was done about it.
    std::optional<std::string> takeFinding() { return std::exchange(m_finding, std::nullopt); }
    /// As of the last write: what a lack of space has cost, or soon will.
    const std::optional<std::string>& shortage() const { return m_shortage; }

    std::function<std::uintmax_t()> freeSpace;
    /// Another thread sets it to end a migration, which goes on at the next start.
    std::atomic<bool> isStopping = false;

private:
    void repair(const std::string& damage);
    void makeRoom(LedgerTable& table);
    bool exists() const;

    std::filesystem::path m_path;
    std::filesystem::path m_firstHistory;
    std::optional<Day> m_checkedOn;
    std::optional<std::string> m_finding;
    std::optional<std::string> m_shortage;
    /// Of the months before it, only the ends are left.
    std::int64_t m_thinnedUntil = 0;
};

} // namespace bridge::meterdb

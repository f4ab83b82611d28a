#pragma once

#include "meterdb/ledger/ledger_rows.h"
#include "meterdb/store/database.h"

#include <filesystem>

namespace bridge::meterdb {

/// The open ledger file. Damage, and any other failure, is thrown as `StoreError`.
class LedgerTable {
public:
    /// The file must be there; an empty one is set up. Without a name, it is an empty ledger in memory.
    explicit LedgerTable(const std::filesystem::path& file);

    /// In one transaction. It gives the pages that it has freed back to the disk.
    void change(const std::function<void()>& work);
    void check();

    void add(const Address& meter, const Entries& entries);
    void add(Mark mark);
    /// Joins a row of another ledger with ours. False for an impossible one.
    bool join(const Row& row);
    void put(ByteView sealed);
    void erase(const LedgerKey& key);
    void eraseMonth(std::int64_t month);

    /// By quantity, then by day.
    Entries entriesOf(const Address& meter, std::span<const std::int64_t> months);
    /// In their order, meter by meter.
    std::vector<Mark> marks();
    std::vector<Mark> marksOf(MeterId id);
    Detours detours();
    /// Those that have readings.
    std::vector<std::int64_t> months();
    /// Visits at most so many rows after `key`, and moves it on. False, if there were none.
    bool visitAfter(LedgerKey& key, std::size_t most, const std::function<void(const Row&)>& visit);

private:
    /// From the first key to the last.
    void visit(const LedgerKey& first, const LedgerKey& last, const std::function<void(const Row&)>& visit);

    Database m_database;
};

} // namespace bridge::meterdb

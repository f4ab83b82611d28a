#pragma once

#include "meterdb/ledger/ledger_table.h"

#include <atomic>

namespace bridge::meterdb {

/// Moves the days of a history.db of 1.1.0 into the ledger, and deletes it. The file is read page by page from its end
/// and cut as it goes, so this needs little room, goes on after a power cut, and loses only damaged rows.
void takeOverFirstHistory(const std::filesystem::path& file, LedgerTable& ledger, const std::atomic<bool>& isStopping);

} // namespace bridge::meterdb

#pragma once

#include "meterdb/ledger/stay.h"

namespace bridge::meterdb {

/// Once a backup's days are joined: the meters that it has `brought` into the list get the exchanges that it knows,
/// and no others. Gives a warning for each exchange that is taken back, with what is needed to enter it anew.
Result<std::vector<std::string>> restoreExchanges(LedgerFile& file, ByteView backup, std::span<const Listed> brought);

} // namespace bridge::meterdb

#pragma once

#include "meterdb/ledger/stay.h"

namespace bridge::meterdb {

/// An exchange that a restore would take back.
struct LaterExchange {
    MeterId old;
    /// The backup's meter whose place it is about.
    MeterId holder;
    /// Not empty if the old meter has had another name since, whose bill would go to its old one.
    std::string refusal;
};

/// What `restoreDays` would take back, if it were given these. It changes nothing.
Result<std::vector<LaterExchange>> foreseeRestore(LedgerFile& file, ByteView backup, std::span<const Listed> brought,
                                                  std::span<const Listed> present);

/// Joins a backup's days. The meters that it has `brought` into the list get the exchanges that it knows, and no
/// others. Gives warnings, such as for each exchange that is taken back, with what is needed to enter it anew.
Result<std::vector<std::string>> restoreDays(LedgerFile& file, ByteView backup, std::span<const Listed> brought);

} // namespace bridge::meterdb

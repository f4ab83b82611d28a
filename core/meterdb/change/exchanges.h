#pragma once

#include "meterdb/change/draft.h"

/// One meter in the place of another. Each operation does just what it says; none is taken for a correction of another.
namespace bridge::meterdb {

/// `successor` takes the name, primary address, slot and wired options of `old`, which is deleted.
Result<> replaceMeter(Draft& draft, const MeterHandle& old, const MeterHandle& successor, const MeterEdit& edit,
                      const ExchangeFacts& facts = {}, std::optional<Date> today = {});
/// Changes the day or a reading of the exchange that `successor` has come by.
Result<> correctExchange(Draft& draft, const MeterHandle& successor, const ExchangeFacts& facts);
/// Puts list and ledger back as they were before that exchange. It gives the meter that is back.
Result<MeterHandle> undoExchange(Draft& draft, const MeterHandle& successor);
/// No exchange: `right` takes over all that was set for `mistyped`, but keeps a key of its own, and its days.
Result<> correctId(Draft& draft, const MeterHandle& mistyped, const MeterHandle& right, MeterEdit edit);

} // namespace bridge::meterdb

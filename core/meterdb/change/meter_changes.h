#pragma once

#include "meterdb/change/draft.h"

/// The operations on single meters.
namespace bridge::meterdb {

/// Adds the meter, or changes it.
Result<> putMeter(Draft& draft, const MeterHandle& meter, const MeterEdit& edit);
Result<> editMeter(Draft& draft, const Address& address, const MeterEdit& edit);
Result<> deleteMeter(Draft& draft, const MeterHandle& meter);
/// `successor` takes the name, primary address, slot and wired options of `old`, which is deleted.
Result<> replaceMeter(Draft& draft, const MeterHandle& old, const MeterHandle& successor, MeterEdit edit,
                      const ExchangeFacts& facts = {});
/// Of an exchange that was made before.
Result<> correctExchange(Draft& draft, const MeterHandle& successor, const ExchangeFacts& facts);
Result<> lockAllMeters(Draft& draft, bool locked);
/// The format of a meter that sends only compact frames. It must fit the signature heard.
Result<> supplyFormat(Draft& draft, const Address& address, ByteView format);

} // namespace bridge::meterdb

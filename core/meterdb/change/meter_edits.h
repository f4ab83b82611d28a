#pragma once

#include "meterdb/change/draft.h"

/// The operations on single meters.
namespace bridge::meterdb {

/// Adds the meter, or changes it.
Result<> putMeter(Draft& draft, const MeterHandle& meter, const MeterEdit& edit);
Result<> editMeter(Draft& draft, const Address& address, const MeterEdit& edit);
Result<> deleteMeter(Draft& draft, const MeterHandle& meter);
/// The same without a word on its entry, for those who hand that on.
Result<> takeOut(Draft& draft, const MeterHandle& meter);
Result<> lockAllMeters(Draft& draft, bool locked);
/// The format of a meter that sends only compact frames. It must fit the signature heard.
Result<> supplyFormat(Draft& draft, const Address& address, ByteView format);

} // namespace bridge::meterdb

#pragma once

#include "app/operations/operations.h"

/// What the operations on meters share.
namespace bridge::app {

/// Our own spelling, or else any that a list may have.
Result<meterdb::MeterHandle> parseAnyId(const std::string& text);
/// Notes in the edit if `text` names the meter by less than its full address.
meterdb::MeterEdit editFor(const std::string& text, const meterdb::MeterHandle& meter, meterdb::MeterEdit edit);

using DescribeChange = std::function<ChangedMeter(const std::vector<std::string>& warnings)>;
/// `changed` names the meter by the time that the change is made.
DescribeChange describing(const std::shared_ptr<ChangedMeter>& changed, StoredReceiver& stored);

} // namespace bridge::app

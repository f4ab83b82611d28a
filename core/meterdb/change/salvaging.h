#pragma once

#include "meterdb/change/draft.h"

/// What people have set up since a file was written stays.
namespace bridge::meterdb {

/// Fills in, from what is left of a damaged or old file, what the appliance lacks. It deletes no meter and replaces no
/// key.
Result<> salvage(Draft& draft, Setup setup);

} // namespace bridge::meterdb

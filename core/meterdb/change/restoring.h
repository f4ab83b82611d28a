#pragma once

#include "meterdb/change/draft.h"

/// Taking in a backup.
namespace bridge::meterdb {

/// Replaces everything by its content.
Result<> restore(Draft& draft, Snapshot snapshot, const ClockMark& present);
/// A backup of 1.0.0 has no slots. The upgrade gave them to the list as it was then, which may not be the backup's.
void giveSlotsTo(Draft& draft, Setup& setup);

} // namespace bridge::meterdb

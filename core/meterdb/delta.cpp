#include "meterdb/delta.h"

namespace bridge::meterdb {

Duration ClockMark::timeUntil(const ClockMark& later) const
{
    const Duration byUptime =
        !bootId.empty() && bootId == later.bootId ? later.sinceBoot - sinceBoot : Duration::zero();
    return std::max({Duration::zero(), later.calendar - calendar, byUptime});
}

bool Delta::changesSetup() const
{
    return dropsMeters || dropsFormats || configuration || !meters.empty() || !expected.empty() || !keysSet.empty() ||
           globalKeySet || !formats.empty();
}

} // namespace bridge::meterdb

#pragma once

#include "meterdb/state/snapshot.h"

/// How far a caller may reach beyond the meter list.
namespace bridge::app {

/// The outlet decides this, from how its caller has come; never the caller. Each may do all that those before it may.
enum class CallerRole {
    Viewer,
    Admin,
    /// Has given the page's password with this very call, and may open the appliance to others.
    ConfirmedAdmin,
    /// Is on this machine, and may name its folders.
    Local
};

constexpr std::string_view NeedsPasswordAgain = "needs the page's password once more";

/// Takes out of `next` the connections and schedules that this caller may not bring in, and says why for each.
std::vector<std::string> withhold(meterdb::Configuration& next, const meterdb::Configuration& present, CallerRole role);

/// Fails, if there is any such.
Result<> checkReach(meterdb::Configuration next, const meterdb::Configuration& present, CallerRole role);

} // namespace bridge::app

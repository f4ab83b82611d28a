#pragma once

#include "meterdb/change/draft.h"

/// The config file's settings, which apply once, so that later changes survive a restart.
namespace bridge::meterdb {

/// Applies those that are new or were edited. The serial number may be among them.
Result<> adoptConfigFile(Draft& draft, const std::map<config::Setting, config::SettingValue>& entries,
                         CalendarTime editedAt = {});
/// After a restore into a stopped appliance, so that its next start does not undo that.
void outrankConfigFile(Draft& draft, CalendarTime now);

} // namespace bridge::meterdb

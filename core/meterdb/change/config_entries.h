#pragma once

#include "meterdb/change/draft.h"

/// The config file's settings, which apply once, so that later changes survive a restart.
namespace bridge::meterdb {

/// Applies those that are new or were edited. The serial number may be among them.
Result<> adoptConfigFile(Draft& draft, const std::map<config::Setting, config::SettingValue>& entries,
                         CalendarTime editedAt = {});
/// After a restore into a stopped appliance, so that its next start does not undo that.
void outrankConfigFile(Draft& draft, CalendarTime now);
/// What a factory reset leaves of `applied`: at the next start, the entries apply again where nothing was set since.
std::map<std::string, std::string> afterFactoryReset(std::map<std::string, std::string> applied);
/// The same after a restore, whose settings have all been set.
std::map<std::string, std::string> afterRestore(std::map<std::string, std::string> applied);

} // namespace bridge::meterdb

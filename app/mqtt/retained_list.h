#pragma once

#include "base/address.h"

#include <filesystem>
#include <vector>

/// Which meters have topics at the broker. We never read the broker, so only this list lets us clear those of a meter
/// that was deleted while the appliance was stopped. Its loss costs nothing else.
namespace bridge::app {

struct RetainedMeter {
    Address meter;
    bool isAnnounced = false;
};

/// None, if the file is missing, or is of another root of topics.
std::vector<RetainedMeter> readRetainedList(const std::filesystem::path& folder, const std::string& root);
Result<> writeRetainedList(const std::filesystem::path& folder, const std::string& root,
                           const std::vector<RetainedMeter>& meters);
/// To a list that was written. It does not wait for the disk.
Result<> addToRetainedList(const std::filesystem::path& folder, const std::vector<RetainedMeter>& meters);

} // namespace bridge::app

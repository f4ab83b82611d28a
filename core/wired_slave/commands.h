#pragma once

#include "meterdb/change/committer.h"
#include "wired_slave/frame.h"

/// A SND_UD as an edit. No edit means that the frame is acknowledged and changes nothing.
namespace bridge::wired {

std::optional<meterdb::Edit> baudRateCommand(const Frame& frame);
std::optional<meterdb::Edit> receiverCommand(const Frame& frame);
std::optional<meterdb::Edit> meterCommand(const Frame& frame, const Address& meter);

} // namespace bridge::wired

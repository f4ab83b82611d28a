#pragma once

#include "base/bytes.h"

namespace bridge::wmbus {

/// What a meter reports of itself in its status byte.
enum class Complaint { Error, Alarm, PowerLow, PermanentError, TemporaryError };

/// Neither "busy" nor the maker's own three bits are among them.
std::vector<Complaint> complaintsIn(Byte status);
std::string_view nameOf(Complaint complaint);
/// Every bit that is set, in words; empty for 00.
std::string describeStatusByte(Byte status);

} // namespace bridge::wmbus

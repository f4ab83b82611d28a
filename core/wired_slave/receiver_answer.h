#pragma once

#include "wired_slave/meter_answer.h"

namespace bridge::wired {

/// What the master on a port may do. `ReadOnly` changes nothing and sees no secret.
enum class Access { Full, ReadOnly };

/// The receiver's telegram 1, then the meter list.
std::vector<Part> receiverAnswer(const meterdb::Receiver& receiver, Access access, Instant now);

/// The DIF and VIF bytes of a setting's record.
Bytes recordHeader(const config::SettingRow& row);

} // namespace bridge::wired

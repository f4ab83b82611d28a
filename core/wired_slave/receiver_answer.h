#pragma once

#include "wired_slave/meter_answer.h"

namespace bridge::wired {

/// What the master on a port may do. `ReadOnly` changes nothing and sees no secret.
enum class Access { Full, ReadOnly };

/// One part: the receiver's telegram 1, or the page of the meter list that starts at `listFrom`.
Parts receiverAnswer(const meterdb::Receiver& receiver, std::optional<Address> listFrom, Access access, Instant now);

/// The DIF and VIF bytes of a setting's record.
Bytes recordHeader(const config::SettingRow& row);

} // namespace bridge::wired

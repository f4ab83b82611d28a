#pragma once

#include "meterdb/hearing/receiver.h"

namespace bridge::wired {

/// What follows the fixed header in one RSP_UD.
struct Part {
    /// 255, less C, A, CI and the twelve bytes of the header.
    static constexpr std::size_t Room = 240;

    Byte status = 0;
    Bytes records;
};

/// A slave's answer as of one moment.
struct Parts {
    std::vector<Part> parts;
    /// When the oldest telegram in it was heard; nothing for the receiver's own.
    Deadline oldestHeard = {};
    /// Where the receiver's list goes on, in a part that is built when it is asked for.
    std::optional<Address> listGoesOnAt = {};
};

/// No parts, if the meter is silent.
Parts meterAnswer(const meterdb::Receiver& receiver, const meterdb::Meter& meter, Instant now);

Byte wiredRssi(std::optional<wmbus::Rssi> rssi);
/// The highest for an age that cannot be told.
std::uint16_t wiredAge(std::optional<Duration> age);

} // namespace bridge::wired

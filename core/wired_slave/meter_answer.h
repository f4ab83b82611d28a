#pragma once

#include "meterdb/receiver.h"

namespace bridge::wired {

/// What follows the fixed header in one RSP_UD.
struct Part {
    /// 255, less C, A, CI and the twelve bytes of the header.
    static constexpr std::size_t Room = 240;

    Byte status = 0;
    Bytes records;
};

/// The parts of a virtual slave's answer; none if it is silent.
std::vector<Part> meterAnswer(const meterdb::Receiver& receiver, const meterdb::Meter& meter, Instant now);

Byte wiredRssi(std::optional<wmbus::Rssi> rssi);
std::uint16_t wiredAge(Duration age);

} // namespace bridge::wired

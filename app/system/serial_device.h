#pragma once

#include "base/files.h"
#include "base/time.h"

namespace bridge::app {

struct SerialFormat {
    enum class Parity {
        None,
        /// A damaged byte is dropped, and its frame with it. As a zero it would look like a master's break.
        EvenForSlave,
        /// A damaged byte reads as zero: it is often the only sign of a collision.
        EvenForMaster,
    };

    BaudRate baud;
    Parity parity = Parity::None;

    bool operator==(const SerialFormat&) const = default;
};

/// Opens it raw and non-blocking, and locks it. The lock is on the device, not on its name, and the
/// kernel ends it however the process ends.
Result<Descriptor> claimSerialDevice(const std::string& path, SerialFormat format);

Result<> setSerialFormat(int device, SerialFormat format);
bool isPseudoTerminal(int device);

} // namespace bridge::app

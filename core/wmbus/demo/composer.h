#pragma once

#include "base/key.h"
#include "wmbus/link/headers.h"

namespace bridge::wmbus {

/// Builds the telegrams that a meter would send: for the simulated building, and for tests and benchmarks.
struct Composer {
    Address meter;
    Key key;
    /// The message counter; its low byte is the access number.
    std::uint32_t counter = 1;
    Byte status = 0;
    Byte control = 0x44;

    /// A link header in front of `layers`, which start with a CI.
    Bytes telegram(ByteView layers) const;

    Bytes plain(ByteView records) const;
    Bytes mode5(ByteView records) const;
    Bytes mode7(ByteView records) const;
    Bytes mode10(ByteView records) const;
    /// The extended link layer's cipher around `layers`.
    Bytes linkEncrypted(ByteView layers) const;
};

/// Records without a transport header: CI 78 in full, and CI 79 with the values alone.
Bytes fullFrame(ByteView records);
Bytes compactFrame(ByteView records);

} // namespace bridge::wmbus

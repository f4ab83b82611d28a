#pragma once

#include "base/bytes.h"

namespace bridge::wmbus {

/// The values are in the store: add, but do not renumber.
enum class RadioMode : Byte { Unknown, S, T, Ca, Cb, R, N, Count };

std::string_view nameOf(RadioMode mode);

struct Rssi {
    int dBm = 0;

    /// Nothing for a figure that cannot be a received power.
    static std::optional<Rssi> from(double dBm);
    bool operator==(const Rssi&) const = default;
};

/// What a radio heard. The telegram runs from its L-field on, without CRCs, and holds at least a link header.
struct Reception {
    Bytes telegram;
    RadioMode mode = RadioMode::Unknown;
    std::optional<Rssi> rssi;
    /// Its line was shorter than its L-field by just the CRCs of format B. Only a key can show that nothing else
    /// is missing.
    bool mayBeCutShort = false;

    bool operator==(const Reception&) const = default;
};

} // namespace bridge::wmbus

#pragma once

#include <string_view>

namespace bridge::meterdb {

/// What became of a telegram.
enum class Outcome {
    Kept,
    Installed,
    StatusOnly,
    NotInstalled,
    FilteredOut,
    ListFull,
    UnknownCompact,
    LateCopy,
    Replay,
    Unencrypted,
    ForeignKey,
    WeakMac,
    /// Its sender's id is another meter's wire id.
    IdInUse,
    /// Its C-field is not that of a meter sending data.
    NoMeter,
    /// Its line was too short, and nothing showed that only the CRC was missing.
    CutShort,
    /// Beside `Installed`: the meter that had to go for it.
    ReplacedByFifo,
    EntryTakenOver,
    Sniffed,
    /// It waits for a change to reach the store, and is counted when it is heard again.
    Held,
    Count
};

std::string_view nameOf(Outcome outcome);
/// Why it was dropped, if someone should look into it; else empty.
std::string_view warningFor(Outcome outcome);

} // namespace bridge::meterdb

#pragma once

#include <optional>
#include <string_view>

namespace bridge::meterdb {

/// What became of a telegram.
enum class Outcome : unsigned char {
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

/// A meter's telegrams that were dropped since one was last believed. It is not stored.
struct Drops {
    Outcome cause = Outcome::Kept;
    unsigned char inARow = 0;

    void note(Outcome outcome);
    /// Nothing, while there are so few that a repeater or a stray imitation explains them.
    std::optional<Outcome> lastingCause() const { return inARow >= Lasting ? std::optional(cause) : std::nullopt; }

private:
    static constexpr unsigned char Lasting = 3;
};

std::string_view nameOf(Outcome outcome);
/// Why it was dropped, if someone should look into it; else empty.
std::string_view warningFor(Outcome outcome);

} // namespace bridge::meterdb

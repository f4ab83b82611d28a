#include "meterdb/meters/outcome.h"

#include <array>

namespace bridge::meterdb {

void Drops::note(Outcome outcome)
{
    switch (outcome) {
    case Outcome::LateCopy: return;
    case Outcome::Replay:
    case Outcome::Unencrypted:
    case Outcome::ForeignKey:
    case Outcome::WeakMac:
        cause = outcome;
        inARow = inARow < Lasting ? static_cast<unsigned char>(inARow + 1) : Lasting;
        return;
    default: inARow = 0;
    }
}

std::string_view nameOf(Outcome outcome)
{
    constexpr std::array<std::string_view, static_cast<std::size_t>(Outcome::Count)> Names{"kept",
                                                                                           "installed",
                                                                                           "status-only",
                                                                                           "not-installed",
                                                                                           "filtered-out",
                                                                                           "list-full",
                                                                                           "unknown-compact",
                                                                                           "late-copy",
                                                                                           "replay",
                                                                                           "unencrypted",
                                                                                           "foreign-key",
                                                                                           "weak-mac",
                                                                                           "id-in-use",
                                                                                           "no-meter",
                                                                                           "cut-short",
                                                                                           "replaced-by-fifo",
                                                                                           "entry-taken-over",
                                                                                           "sniffed",
                                                                                           "held"};
    return Names.at(static_cast<std::size_t>(outcome));
}

std::string_view warningFor(Outcome outcome)
{
    switch (outcome) {
    case Outcome::ListFull: return "the meter list is full";
    case Outcome::Replay: return "its message counter is not above the last (set its key again if it was reset)";
    case Outcome::Unencrypted:
        return "it is unencrypted, though the meter's key has worked (set the key again to allow it)";
    case Outcome::ForeignKey:
        return "the key that opened it is not this meter's (if an adapter sends for it, name that with --adapter)";
    case Outcome::WeakMac:
        return "it has no MAC, or a shorter one than this meter has sent (set its key again to allow it)";
    case Outcome::IdInUse: return "its id is in use as another meter's wire id, so it is not installed";
    default: return "";
    }
}

} // namespace bridge::meterdb

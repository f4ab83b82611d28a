#pragma once

#include "base/address.h"

#include <array>
#include <functional>

namespace bridge::meterdb {

/// Finds the addresses that match a pattern with wildcards in any nibble. For each nibble and each of its values
/// there is a bit for every slot, so one AND a known nibble tests 64 addresses.
class PatternIndex {
public:
    using Slot = std::size_t;

    Slot insert(const Address& address);
    void erase(Slot slot, const Address& address);

    /// Stops when `visit` returns false. A nibble of the pattern is known whole or not at all.
    void forEachMatch(const AddressPattern& pattern, const std::function<bool(Slot)>& visit) const;

private:
    static constexpr std::size_t SlotsInBlock = 64;
    static constexpr std::size_t Nibbles = 16;

    struct Block {
        std::uint64_t used = 0;
        std::array<std::uint64_t, Nibbles * 16> withNibble{};
    };

    void toggle(Slot slot, const Address& address);

    std::vector<Block> m_blocks;
    std::vector<Slot> m_freed;
    Slot m_nextUnused = 0;
};

} // namespace bridge::meterdb

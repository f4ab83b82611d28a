#pragma once

#include "base/address.h"

#include <array>
#include <functional>

namespace bridge::meterdb {

/// Finds the addresses that match a pattern with wildcards in any nibble. For each nibble and each of its values
/// there is a bit for every place, so one AND a known nibble tests 64 addresses.
class PatternIndex {
public:
    using Place = std::size_t;

    Place insert(const Address& address);
    void erase(Place place, const Address& address);

    /// Stops when `visit` returns false. A nibble of the pattern is known whole or not at all.
    void forEachMatch(const AddressPattern& pattern, const std::function<bool(Place)>& visit) const;

private:
    static constexpr std::size_t PlacesInBlock = 64;
    static constexpr std::size_t Nibbles = 16;

    struct Block {
        std::uint64_t used = 0;
        std::array<std::uint64_t, Nibbles * 16> withNibble{};
    };

    void toggle(Place place, const Address& address);

    std::vector<Block> m_blocks;
    std::vector<Place> m_freed;
    Place m_nextUnused = 0;
};

} // namespace bridge::meterdb

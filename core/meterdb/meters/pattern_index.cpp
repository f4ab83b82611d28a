#include "meterdb/meters/pattern_index.h"

#include <bit>

namespace bridge::meterdb {
namespace {

std::size_t columnOf(std::uint64_t packed, std::size_t nibble)
{
    return 16 * nibble + (packed >> (4 * nibble) & 15);
}

} // namespace

PatternIndex::Place PatternIndex::insert(const Address& address)
{
    if (m_freed.empty())
        m_freed.push_back(m_nextUnused++);
    const Place place = m_freed.back();
    m_freed.pop_back();
    if (place / PlacesInBlock == m_blocks.size())
        m_blocks.emplace_back();
    toggle(place, address);
    return place;
}

void PatternIndex::erase(Place place, const Address& address)
{
    toggle(place, address);
    m_freed.push_back(place);
}

void PatternIndex::toggle(Place place, const Address& address)
{
    Block& block = m_blocks[place / PlacesInBlock];
    const std::uint64_t bit = std::uint64_t{1} << place % PlacesInBlock;
    const std::uint64_t packed = address.packed();
    block.used ^= bit;
    for (std::size_t nibble = 0; nibble < Nibbles; ++nibble)
        block.withNibble[columnOf(packed, nibble)] ^= bit;
}

void PatternIndex::forEachMatch(const AddressPattern& pattern, const std::function<bool(Place)>& visit) const
{
    // The id comes first: it rules out most.
    std::vector<std::size_t> columns;
    for (std::size_t step = 0; step < Nibbles; ++step)
        if (const std::size_t nibble = (step + Nibbles / 2) % Nibbles; (pattern.known >> (4 * nibble) & 15) != 0)
            columns.push_back(columnOf(pattern.value, nibble));

    for (std::size_t index = 0; index < m_blocks.size(); ++index) {
        std::uint64_t matches = m_blocks[index].used;
        for (auto column = columns.begin(); matches != 0 && column != columns.end(); ++column)
            matches &= m_blocks[index].withNibble[*column];
        for (; matches != 0; matches &= matches - 1)
            if (!visit(index * PlacesInBlock + static_cast<std::size_t>(std::countr_zero(matches))))
                return;
    }
}

} // namespace bridge::meterdb

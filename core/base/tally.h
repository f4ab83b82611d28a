#pragma once

#include <array>
#include <cstdint>

namespace bridge {

/// One counter for each value of an enumeration that ends with `Count`.
template <typename Cause>
class Tally {
public:
    static constexpr auto Size = static_cast<std::size_t>(Cause::Count);

    void count(Cause cause, std::uint64_t times = 1) { m_counts[static_cast<std::size_t>(cause)] += times; }
    std::uint64_t operator[](Cause cause) const { return m_counts[static_cast<std::size_t>(cause)]; }

    template <typename Visitor>
    void forEach(Visitor visit) const
    {
        for (std::size_t index = 0; index < Size; ++index)
            visit(static_cast<Cause>(index), m_counts[index]);
    }

private:
    std::array<std::uint64_t, Size> m_counts{};
};

} // namespace bridge

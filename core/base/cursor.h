#pragma once

#include "base/bytes.h"

namespace bridge {

/// A parser's only way into its input. Reading past the end gives zeros or an empty view, and `ok` turns false
/// for good, so a parser checks once, after a run of reads.
class Cursor {
public:
    explicit Cursor(ByteView bytes) : m_rest(bytes) {}

    ByteView take(std::size_t count)
    {
        if (count > m_rest.size()) {
            m_ok = false;
            m_rest = {};
            return {};
        }
        const ByteView taken = m_rest.first(count);
        m_rest = m_rest.subspan(count);
        return taken;
    }

    Byte u8()
    {
        const ByteView taken = take(1);
        return taken.empty() ? 0 : taken[0];
    }

    std::uint16_t u16() { return static_cast<std::uint16_t>(littleEndian(take(2))); }
    std::uint32_t u32() { return static_cast<std::uint32_t>(littleEndian(take(4))); }

    /// Takes the next byte if it is `expected`.
    bool skip(Byte expected) { return !atEnd() && peek() == expected && !take(1).empty(); }

    Byte peek() const { return m_rest.empty() ? 0 : m_rest[0]; }
    ByteView rest() const { return m_rest; }
    /// What was read since `rest` gave `earlier`.
    ByteView since(ByteView earlier) const { return earlier.first(earlier.size() - m_rest.size()); }
    bool atEnd() const { return m_rest.empty(); }
    bool ok() const { return m_ok; }

private:
    ByteView m_rest;
    bool m_ok = true;
};

} // namespace bridge

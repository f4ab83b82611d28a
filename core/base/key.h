#pragma once

#include "base/bytes.h"
#include "base/result.h"

#include <array>

namespace bridge {

/// A meter's secret. It has no formatter, so that it cannot reach a log by accident.
class Key {
public:
    static constexpr std::size_t Size = 16;

    Key() = default;
    /// A shorter key fills the last bytes, where the CMeX50 keeps 64-bit keys.
    explicit Key(ByteView bytes);

    /// 32 or 16 hex digits, with or without 0x, spaces, hyphens and colons. The error never quotes the text.
    static Result<Key> parse(std::string_view text);
    static Key random();
    /// How the wire spells "no key".
    static Key blank();

    ByteView bytes() const { return m_bytes; }
    std::string reveal() const { return toHex(m_bytes); }
    bool isBlank() const { return allAre(m_bytes, 0xFF); }
    bool isShort() const { return allAre(bytes().first(Size / 2), 0); }
    /// The last eight bytes, twice: how some meters make an AES key of a short one.
    Key doubled() const;
    bool operator==(const Key&) const = default;

private:
    std::array<Byte, Size> m_bytes{};
};

} // namespace bridge

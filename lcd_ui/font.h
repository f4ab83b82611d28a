#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace bridge::lcd {

constexpr int GlyphWidth = 5;
constexpr int GlyphHeight = 8;

/// A row of pixels each, the leftmost in bit 4.
using Glyph = std::array<std::uint8_t, GlyphHeight>;

std::optional<Glyph> glyphOf(char32_t character);

} // namespace bridge::lcd

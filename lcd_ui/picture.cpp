#include "lcd_ui/picture.h"

#include "lcd_ui/font.h"

#include <algorithm>

namespace bridge::lcd {
namespace {

constexpr int CellWidth = GlyphWidth + 1;

/// From 0 for the backlight alone to 100 for a pixel that is fully dark.
Colour shade(int darkness)
{
    const auto mix = [&](int light, int dark) {
        return static_cast<std::uint8_t>(light + (dark - light) * darkness / 100);
    };
    return {mix(214, 8), mix(230, 20), mix(186, 12)};
}

} // namespace

Picture::Picture(const Screen& screen) : m_contrast(screen.contrast)
{
    for (int row = 0; row < Screen::Rows; ++row) {
        for (int x = 0; x < Width; ++x) {
            // A blank column comes before each glyph, and the two outermost belong to their neighbours.
            const int column = std::clamp((x - 1) / CellWidth, 0, Screen::Columns - 1);
            const int inGlyph = x - 2 - column * CellWidth;
            const Screen::Cell& cell = screen.at(row, column);
            const bool edgesInverse = inGlyph < 0 && column > 0 && screen.at(row, column - 1).inverse;
            const Glyph glyph =
                inGlyph >= 0 && inGlyph < GlyphWidth ? glyphOf(cell.character).value_or(Glyph()) : Glyph();
            for (int y = 0; y < GlyphHeight; ++y) {
                const bool stroke = (glyph[y] << std::max(inGlyph, 0) & 0x10) != 0;
                m_pixels[(row * GlyphHeight + y) * Width + x] = stroke != (cell.inverse || edgesInverse);
            }
            // Capitals fill a cell to its top, and need a rim there to stay legible.
            if (row > 0 && (cell.inverse || edgesInverse))
                m_pixels.set((row * GlyphHeight - 1) * Width + x);
        }
    }
}

// As on a real display: too little leaves the ink pale, and too much darkens the paper.
Colour Picture::ink() const
{
    return shade(std::min(100, 88 + 5 * m_contrast));
}

Colour Picture::paper() const
{
    return shade(std::max(0, 4 + 4 * m_contrast));
}

} // namespace bridge::lcd

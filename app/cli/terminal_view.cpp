#include "app/cli/terminal_view.h"

#include "base/text.h"
#include "lcd_ui/picture.h"

#include <fmt/core.h>

namespace bridge::app {
namespace {

using lcd::Picture;

struct Glass {
    int width;
    std::vector<std::string> lines;
};

/// In the 256 colours that every terminal has: the cube for the paper's green, the greys for the ink.
std::string coloursOf(const Picture& picture)
{
    const auto level = [](int value) { return std::max(0, (value - 35) / 40); };
    const lcd::Colour paper = picture.paper();
    return fmt::format("\x1B[38;5;{};48;5;{}m", 232 + picture.ink().green / 11,
                       16 + 36 * level(paper.red) + 6 * level(paper.green + 5) + level(paper.blue));
}

Glass asCharacters(const lcd::Screen& screen)
{
    constexpr int Margin = 2;
    Glass glass{lcd::Screen::Columns + 2 * Margin, {}};
    const std::string blank(static_cast<std::size_t>(glass.width), ' ');
    glass.lines.push_back(blank);
    for (int row = 0; row < lcd::Screen::Rows; ++row) {
        std::string line(Margin, ' ');
        bool inverse = false;
        for (int column = 0; column < lcd::Screen::Columns; ++column) {
            const lcd::Screen::Cell& cell = screen.at(row, column);
            if (cell.inverse != inverse)
                line += cell.inverse ? "\x1B[7m" : "\x1B[27m";
            inverse = cell.inverse;
            line += encodeUtf8({&cell.character, 1});
        }
        glass.lines.push_back(line + "\x1B[27m" + std::string(Margin, ' '));
    }
    glass.lines.push_back(blank);
    return glass;
}

template <typename Shape>
Glass inCells(int cellWidth, int cellHeight, Shape shapeAt)
{
    Glass glass{Picture::Width / cellWidth, {}};
    for (int y = 0; y < Picture::Height; y += cellHeight) {
        std::u32string line;
        for (int x = 0; x < Picture::Width; x += cellWidth)
            line += shapeAt(x, y);
        glass.lines.push_back(encodeUtf8(line));
    }
    return glass;
}

Glass asHalfBlocks(const Picture& picture)
{
    return inCells(
        1, 2, [&](int x, int y) { return U" ▀▄█"[(picture.isInk(x, y) ? 1 : 0) + (picture.isInk(x, y + 1) ? 2 : 0)]; });
}

Glass asBraille(const Picture& picture)
{
    return inCells(2, 4, [&](int x, int y) {
        constexpr std::array<unsigned, 8> DotOfPixel{0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80};
        char32_t dots = 0x2800;
        for (int pixel = 0; pixel < 8; ++pixel)
            dots |= picture.isInk(x + pixel % 2, y + pixel / 2) ? DotOfPixel[pixel] : 0;
        return dots;
    });
}

} // namespace

std::string drawInTerminal(const lcd::Screen& screen, TerminalSize size, bool asPixels)
{
    const Picture picture(screen);
    Glass glass = asCharacters(screen);
    if (asPixels)
        glass = size.fitsEveryPixel() ? asHalfBlocks(picture) : asBraille(picture);
    const std::string edge = encodeUtf8(std::u32string(static_cast<std::size_t>(glass.width), U'─'));

    std::string codes;
    int row = std::max(0, (size.rows - static_cast<int>(glass.lines.size()) - 5) / 2);
    const auto centred = [&](int width, const std::string& line) {
        codes += fmt::format("\x1B[{};{}H{}", ++row, std::max(0, (size.columns - width) / 2) + 1, line);
    };
    centred(glass.width + 2, "╭" + edge + "╮");
    for (const std::string& line : glass.lines)
        centred(glass.width + 2, "│" + coloursOf(picture) + line + "\x1B[0m│");
    centred(glass.width + 2, "╰" + edge + "╯");
    ++row;
    for (const std::string_view legend :
         {"← ↑ ↓ →  move    Enter  OK    Esc  back    ?  help", "0-9 A-F  type    Tab  text/pixels    q  quit"})
        centred(lcd::widthOf(legend), fmt::format("\x1B[2m{}\x1B[0m", legend));
    return codes;
}

} // namespace bridge::app

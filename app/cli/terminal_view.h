#pragma once

#include "lcd_ui/screen.h"

namespace bridge::app {

struct TerminalSize {
    int columns = 80;
    int rows = 24;

    bool fitsEveryPixel() const { return columns >= 132 && rows >= 38; }
    bool operator==(const TerminalSize&) const = default;
};

/// The escape codes that draw the panel. As text it is legible in any terminal; as pixels it takes half blocks where
/// they fit, and Braille dots where they do not.
std::string drawInTerminal(const lcd::Screen& screen, TerminalSize size, bool asPixels);

} // namespace bridge::app

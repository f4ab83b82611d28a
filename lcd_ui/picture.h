#pragma once

#include "lcd_ui/screen.h"

#include <bitset>
#include <cstdint>

namespace bridge::lcd {

struct Colour {
    std::uint8_t red;
    std::uint8_t green;
    std::uint8_t blue;

    bool operator==(const Colour&) const = default;
};

/// The display's 128 by 64 pixels of one bit, and the two colours that the contrast gives them where there is colour.
class Picture {
public:
    static constexpr int Width = 128;
    static constexpr int Height = 64;

    explicit Picture(const Screen& screen);

    bool isInk(int x, int y) const { return m_pixels[y * Width + x]; }
    Colour ink() const;
    Colour paper() const;
    int contrast() const { return m_contrast; }

private:
    std::bitset<Width * Height> m_pixels;
    int m_contrast;
};

} // namespace bridge::lcd

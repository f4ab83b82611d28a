#pragma once

#include "base/bytes.h"
#include "base/result.h"
#include "lcd_ui/picture.h"

namespace bridge::app {

struct FramebufferFormat {
    /// Where a colour lies in a pixel.
    struct Field {
        unsigned offset = 0;
        unsigned length = 0;
    };

    std::size_t width = lcd::Picture::Width;
    std::size_t height = lcd::Picture::Height;
    std::size_t bitsInPixel = 1;
    std::size_t bytesInLine = width * bitsInPixel / 8;
    std::array<Field, 4> redGreenBlueAlpha{};
};

/// A whole frame, with the picture centred and as large as a whole factor allows. With one bit a pixel,
/// ink is 1 and a byte's lowest bit is leftmost, as Linux's drivers for small displays have it.
Bytes renderFrame(const lcd::Picture& picture, const FramebufferFormat& format);

/// A plain file stands in for a 128 by 64 display, and its size tells the depth. This may block.
Result<> showOnFramebuffer(const std::string& path, const lcd::Picture& picture);

Result<> writePng(const std::string& path, const lcd::Picture& picture, int scale);

} // namespace bridge::app

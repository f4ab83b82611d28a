#include "app/panel/framebuffer.h"

#include <png.h>

namespace bridge::app {

Result<> writePng(const std::string& path, const lcd::Picture& picture, int scale)
{
    Bytes pixels;
    for (int y = 0; y < lcd::Picture::Height * scale; ++y)
        for (int x = 0; x < lcd::Picture::Width * scale; ++x)
            pixels.push_back(picture.isInk(x / scale, y / scale) ? 1 : 0);
    const std::array palette{picture.paper(), picture.ink()};
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = static_cast<png_uint_32>(lcd::Picture::Width * scale),
                    .height = static_cast<png_uint_32>(lcd::Picture::Height * scale),
                    .format = PNG_FORMAT_RGB_COLORMAP,
                    .colormap_entries = palette.size()};
    if (png_image_write_to_file(&image, path.c_str(), 0, pixels.data(), 0, palette.data()) == 0)
        return failure("cannot write {}: {}", path, image.message);
    return {};
}

} // namespace bridge::app

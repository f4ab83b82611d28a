#include "app/panel/framebuffer.h"

#include "app/system/log.h"
#include "base/files.h"

#include <fcntl.h>
#include <linux/fb.h>
#include <mutex>
#include <sys/ioctl.h>
#include <sys/stat.h>

namespace bridge::app {
namespace {

using lcd::Picture;

std::uint64_t pixelValue(lcd::Colour colour, const FramebufferFormat& format)
{
    const std::array<unsigned, 4> levels{colour.red, colour.green, colour.blue, 0xFF};
    std::uint64_t value = 0;
    for (std::size_t index = 0; index < levels.size(); ++index)
        if (const auto [offset, length] = format.redGreenBlueAlpha[index]; length > 0 && length <= 8 && offset < 32)
            value |= std::uint64_t{levels[index] >> (8 - length)} << offset;
    return value;
}

Result<FramebufferFormat> formatOfStandIn(std::size_t size)
{
    constexpr std::size_t BytesForEachBit = Picture::Width * Picture::Height / 8;
    if (size == 16 * BytesForEachBit)
        return FramebufferFormat{.bitsInPixel = 16, .redGreenBlueAlpha = {{{11, 5}, {5, 6}, {0, 5}}}};
    if (size == 32 * BytesForEachBit)
        return FramebufferFormat{.bitsInPixel = 32, .redGreenBlueAlpha = {{{16, 8}, {8, 8}, {0, 8}, {24, 8}}}};
    if (size == 0 || size == BytesForEachBit)
        return FramebufferFormat();
    return failure("it is no framebuffer, nor a file of 1024, 16384 or 32768 bytes");
}

Result<FramebufferFormat> formatOf(int device)
{
    if (struct stat status{}; ::fstat(device, &status) == 0 && S_ISREG(status.st_mode))
        return formatOfStandIn(static_cast<std::size_t>(status.st_size));
    fb_var_screeninfo variable{};
    fb_fix_screeninfo fixed{};
    if (::ioctl(device, FBIOGET_VSCREENINFO, &variable) != 0 || ::ioctl(device, FBIOGET_FSCREENINFO, &fixed) != 0)
        return failure("it is no framebuffer");
    const unsigned depth = variable.bits_per_pixel;
    if ((depth != 1 && depth != 16 && depth != 32) || variable.xres < Picture::Width || variable.yres < Picture::Height)
        return failure("it has {}x{} pixels of {} bits; needed are at least 128x64, of 1, 16 or 32 bits", variable.xres,
                       variable.yres, depth);
    const auto field = [](const fb_bitfield& bits) { return FramebufferFormat::Field{bits.offset, bits.length}; };
    return FramebufferFormat{
        variable.xres,
        variable.yres,
        depth,
        std::max(fixed.line_length, (variable.xres * depth + 7) / 8),
        {field(variable.red), field(variable.green), field(variable.blue), field(variable.transp)}};
}

/// A one-bit display has no shades, but its driver may offer the contrast as a backlight.
Result<> setBacklight(const std::string& path, int contrast)
{
    namespace fs = std::filesystem;
    std::error_code absent;
    const fs::path folder = "/sys/class/graphics" / fs::canonical(path, absent).filename() / "device/backlight";
    for (const fs::directory_entry& light : fs::directory_iterator(folder, absent)) {
        const long most =
            std::strtol(std::string(asText(readFile(light.path() / "max_brightness", 65536).value_or(Bytes()))).c_str(),
                        nullptr, 10);
        const Descriptor brightness(::open((light.path() / "brightness").c_str(), O_WRONLY | O_CLOEXEC));
        if (!brightness)
            return failure("cannot write {}: {}; \"Contrast\" in docs/appliance.md has the remedy",
                           (light.path() / "brightness").string(), systemError());
        std::ignore = writeAll(brightness.number(), asBytes(std::to_string(std::max(1L, most * (contrast + 11) / 21))));
    }
    return {};
}

} // namespace

Bytes renderFrame(const Picture& picture, const FramebufferFormat& format)
{
    const std::size_t scale = std::min(format.width / Picture::Width, format.height / Picture::Height);
    const std::size_t left = (format.width - scale * Picture::Width) / 2;
    const std::size_t top = (format.height - scale * Picture::Height) / 2;
    const std::array<std::uint64_t, 2> colours{pixelValue(picture.paper(), format), pixelValue(picture.ink(), format)};
    Bytes frame;
    for (std::size_t y = 0; y < format.height; ++y) {
        for (std::size_t x = 0; x < format.width; ++x) {
            const bool inside =
                x >= left && y >= top && x - left < scale * Picture::Width && y - top < scale * Picture::Height;
            const unsigned ink =
                inside && picture.isInk(static_cast<int>((x - left) / scale), static_cast<int>((y - top) / scale)) ? 1
                                                                                                                   : 0;
            if (format.bitsInPixel > 1)
                appendLittleEndian(frame, colours[ink], format.bitsInPixel / 8);
            else if (x % 8 == 0)
                frame.push_back(static_cast<Byte>(ink));
            else
                frame.back() |= static_cast<Byte>(ink << x % 8);
        }
        frame.resize((y + 1) * format.bytesInLine);
    }
    return frame;
}

Result<> showOnFramebuffer(const std::string& path, const Picture& picture)
{
    const Descriptor device(::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY));
    if (!device)
        return failure("{}", systemError());
    return formatOf(device.number()).and_then([&](const FramebufferFormat& format) {
        static std::once_flag warned;
        if (const auto set = format.bitsInPixel == 1 ? setBacklight(path, picture.contrast()) : Result<>(); !set)
            std::call_once(warned, [&] { log("warning: the display's contrast stays as it is: " + set.error()); });
        // That of a DRM driver is off until someone asks, which otherwise only a console does.
        ::ioctl(device.number(), FBIOBLANK, long{FB_BLANK_UNBLANK});
        return writeAll(device.number(), renderFrame(picture, format));
    });
}

} // namespace bridge::app

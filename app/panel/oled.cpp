#include "app/panel/oled.h"

#include "base/files.h"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace bridge::app {
namespace {

using Controller = config::DisplaySpec::Controller;

/// The first byte of a write says what the others are.
constexpr Byte CommandsFollow = 0x00;
constexpr Byte PixelsFollow = 0x40;

Bytes setUpFor(const config::DisplaySpec& display, int contrast)
{
    Bytes commands{CommandsFollow};
    const auto add = [&](const Bytes& command) { append(commands, command); };
    if (display.controller == Controller::Ssd1309)
        add({0xFD, 0x12}); // take commands
    add({0xD5, 0x80});     // the clock
    add({0xA8, 0x3F});     // 64 rows
    add({0xD3, 0x00});     // not shifted
    add({0x40});           // from row 0
    add({0xDA, 0x12});     // the rows are wired in turns
    add(display.isFlipped ? Bytes{0xA0, 0xC0} : Bytes{0xA1, 0xC8});
    add({0x81, static_cast<Byte>(255 * (contrast + 11) / 21)});
    add({0xA4, 0xA6}); // show the memory, with 1 as light
    if (display.controller != Controller::Sh1106)
        add({0x20, 0x02}); // page by page, which is all that the SH1106 can
    // The SSD1309's high voltage comes from outside.
    if (display.controller != Controller::Ssd1309)
        add(display.controller == Controller::Sh1106 ? Bytes{0xAD, 0x8B} : Bytes{0x8D, 0x14});
    return commands;
}

} // namespace

std::vector<Bytes> oledWrites(const config::DisplaySpec& display, const lcd::Picture& picture)
{
    constexpr int RowsInPage = 8;
    // The SH1106 has 132 columns, with the glass in their middle.
    const Byte firstColumn = display.controller == Controller::Sh1106 ? 2 : 0;
    std::vector<Bytes> writes{setUpFor(display, picture.contrast())};
    for (int page = 0; page < lcd::Picture::Height / RowsInPage; ++page) {
        writes.push_back({CommandsFollow, static_cast<Byte>(0xB0 + page), firstColumn, 0x10});
        Bytes& pixels = writes.emplace_back(1 + lcd::Picture::Width);
        pixels[0] = PixelsFollow;
        for (int x = 0; x < lcd::Picture::Width; ++x)
            for (int row = 0; row < RowsInPage; ++row)
                pixels[1 + x] |= static_cast<Byte>(picture.isInk(x, page * RowsInPage + row) ? 1 << row : 0);
    }
    writes.push_back({CommandsFollow, 0xAF}); // on, now that its memory holds no noise
    return writes;
}

Result<> showOnOled(const config::DisplaySpec& display, const lcd::Picture& picture)
{
    const Descriptor bus(::open(display.bus.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
    if (!bus)
        return failure("{}", errno == ENOENT ? "there is no such bus; is the module i2c-dev loaded?" : systemError());
    if (::ioctl(bus.number(), I2C_SLAVE, long{display.address}) != 0)
        return failure("{}", errno == EBUSY ? "a driver of the kernel has that address" : "it is no I2C bus");
    for (const Bytes& bytes : oledWrites(display, picture))
        if (::write(bus.number(), bytes.data(), bytes.size()) != std::ssize(bytes))
            return failure("nothing answers at the address {:02X}: {}", display.address, systemError());
    return {};
}

} // namespace bridge::app

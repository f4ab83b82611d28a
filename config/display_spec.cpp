#include "config/display_spec.h"

#include "base/text.h"

#include <algorithm>
#include <array>

namespace bridge::config {

Result<DisplaySpec> DisplaySpec::parse(std::string_view text)
{
    constexpr std::array<std::string_view, 3> Controllers{"ssd1306", "ssd1309", "sh1106"};
    const auto refused =
        failure("bad display '{}'; allowed: ssd1306, ssd1309 or sh1106, then :/dev/i2c-N[,address=3C|3D][,flip]",
                printable(text));
    const auto parts = split(text, ',');
    const auto head = split(trimmed(parts[0]), ':');
    const auto* controller = std::ranges::find(Controllers, lowered(head[0]));
    if (controller == Controllers.end() || head.size() != 2 || head[1].empty())
        return refused;
    DisplaySpec spec{static_cast<Controller>(controller - Controllers.begin()), std::string(head[1])};
    for (const std::string_view part : std::span(parts).subspan(1)) {
        const std::string option = lowered(trimmed(part));
        // These controllers have no other addresses, and another device must not get their commands.
        if (option == "address=3d" || option == "address=0x3d")
            spec.address = 0x3D;
        else if (option == "flip")
            spec.isFlipped = true;
        else if (option != "address=3c" && option != "address=0x3c")
            return refused;
    }
    return spec;
}

} // namespace bridge::config

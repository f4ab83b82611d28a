#include "lcd_ui/keys.h"

#include "base/text.h"

#include <algorithm>
#include <array>
#include <cctype>

namespace bridge::lcd {

Result<KeyPress> KeyPress::parse(std::string_view text)
{
    constexpr std::array<std::string_view, 7> Names{"up", "down", "left", "right", "ok", "esc", "help"};
    const std::string name = text == "?" ? "help" : lowered(trimmed(text));
    if (const auto* found = std::ranges::find(Names, name); found != Names.end())
        return KeyPress{static_cast<Name>(found - Names.begin())};
    if (name.size() == 1 && std::isalnum(static_cast<unsigned char>(name[0])) != 0)
        return KeyPress{Typed, static_cast<char>(std::toupper(name[0]))};
    return failure("there is no key {}; allowed: up, down, left, right, ok, esc, help, or one digit or letter",
                   excerpt(text));
}

} // namespace bridge::lcd

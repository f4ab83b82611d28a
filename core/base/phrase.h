#pragma once

#include <array>
#include <string_view>

namespace bridge {

/// A text in each language of the setting `language`. It cannot be made with fewer.
struct Phrase {
    constexpr Phrase(std::string_view english, std::string_view swedish, std::string_view german)
        : texts{english, swedish, german}
    {
    }

    std::array<std::string_view, 3> texts;
};

/// For names and numbers that are the same in every language.
constexpr Phrase everywhere(std::string_view text)
{
    return {text, text, text};
}

} // namespace bridge

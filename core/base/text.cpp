#include "base/text.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace bridge {
namespace {

bool steersDisplay(char32_t character)
{
    const bool control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    const bool reordersOrBreaks = (character >= 0x2028 && character <= 0x202E) ||
                                  (character >= 0x2066 && character <= 0x2069) || character == 0x200E ||
                                  character == 0x200F;
    return control || reordersOrBreaks || character == InvalidCharacter;
}

std::size_t sequenceLength(unsigned char lead)
{
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    return 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
}

std::optional<char32_t> decodeSequence(std::string_view sequence)
{
    if (sequence.size() == 1)
        return static_cast<char32_t>(sequence[0]);
    char32_t character = static_cast<unsigned char>(sequence[0]) & (0x7FU >> sequence.size());
    for (const char next : sequence.substr(1)) {
        if ((next & 0xC0) != 0x80)
            return std::nullopt;
        character = character << 6 | (next & 0x3FU);
    }
    const bool overlong = (sequence.size() == 3 && character < 0x800) || (sequence.size() == 4 && character < 0x10000);
    if (overlong || character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF))
        return std::nullopt;
    return character;
}

bool mayHoldKey(std::string_view text)
{
    constexpr int ShortestTelling = 14;
    int run = 0;
    for (const char character : text) {
        if (std::isxdigit(static_cast<unsigned char>(character)) != 0)
            ++run;
        else if (!contains(" -:", {&character, 1}))
            run = 0;
        if (run >= ShortestTelling)
            return true;
    }
    return false;
}

} // namespace

std::string_view trimmed(std::string_view text)
{
    constexpr std::string_view Blanks = " \t\r\n\v\f";
    const auto first = text.find_first_not_of(Blanks);
    return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(Blanks) - first + 1);
}

std::string lowered(std::string_view text)
{
    std::string result(text);
    for (char& character : result)
        if (character >= 'A' && character <= 'Z')
            character = static_cast<char>(character - 'A' + 'a');
    return result;
}

std::vector<std::string_view> split(std::string_view text, char separator)
{
    std::vector<std::string_view> parts;
    for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator)
{
    std::string text;
    for (std::size_t index = 0; index < parts.size(); ++index)
        text.append(index == 0 ? "" : separator).append(parts[index]);
    return text;
}

bool contains(std::string_view text, std::string_view part)
{
    return text.find(part) != std::string_view::npos;
}

bool isDigits(std::string_view text)
{
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::optional<std::int64_t> parseInteger(std::string_view text, int base)
{
    if (text.starts_with('+'))
        text.remove_prefix(1);
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::optional<double> parseDecimal(std::string_view text)
{
    if (text.starts_with('+'))
        text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool whole = error == std::errc() && end == text.data() + text.size();
    return whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// Letters added, dropped, changed or swapped.
static std::size_t slipsBetween(std::string_view one, std::string_view other)
{
    std::vector<std::vector<std::size_t>> slips(one.size() + 1, std::vector<std::size_t>(other.size() + 1));
    for (std::size_t row = 0; row <= one.size(); ++row) {
        for (std::size_t column = 0; column <= other.size(); ++column) {
            std::size_t& least = slips[row][column] = row + column;
            if (row > 0 && column > 0)
                least = std::min({slips[row - 1][column] + 1, slips[row][column - 1] + 1,
                                  slips[row - 1][column - 1] + (one[row - 1] == other[column - 1] ? 0 : 1)});
            if (row > 1 && column > 1 && one[row - 1] == other[column - 2] && one[row - 2] == other[column - 1])
                least = std::min(least, slips[row - 2][column - 2] + 1);
        }
    }
    return slips.back().back();
}

std::string suggestion(std::string_view typed, const std::vector<std::string>& names)
{
    constexpr std::size_t LongerThanAnyName = 64;
    const std::string word = lowered(typed.substr(0, LongerThanAnyName));
    const std::size_t mostSlips = (word.size() + 1) / 3;
    std::size_t fewest = mostSlips + 2;
    std::string nearest;
    for (const std::string& name : names) {
        std::size_t slips = slipsBetween(word, name);
        if (slips > mostSlips)
            slips = word.size() >= 3 && contains(name, word) ? mostSlips + 1 : fewest;
        if (slips < fewest)
            std::tie(fewest, nearest) = std::pair(slips, name);
    }
    return nearest.empty() ? "" : "; did you mean " + nearest + "?";
}

std::u32string decodeUtf8(std::string_view text)
{
    std::u32string characters;
    while (!text.empty()) {
        const std::size_t length = sequenceLength(static_cast<unsigned char>(text[0]));
        const auto character =
            length != 0 && length <= text.size() ? decodeSequence(text.substr(0, length)) : std::nullopt;
        characters += character.value_or(InvalidCharacter);
        text.remove_prefix(character ? length : 1);
    }
    return characters;
}

std::string encodeUtf8(std::u32string_view text)
{
    std::string bytes;
    for (const char32_t character : text) {
        const int more = (character >= 0x80 ? 1 : 0) + (character >= 0x800 ? 1 : 0) + (character >= 0x10000 ? 1 : 0);
        const unsigned lead = more == 0 ? 0 : 0xFF80U >> more;
        bytes += static_cast<char>(lead | character >> (6 * more));
        for (int left = more - 1; left >= 0; --left)
            bytes += static_cast<char>(0x80 | (character >> (6 * left) & 0x3F));
    }
    return bytes;
}

std::string printable(std::string_view text)
{
    std::u32string characters = decodeUtf8(text);
    std::ranges::replace_if(characters, steersDisplay, U'?');
    return encodeUtf8(characters);
}

std::string excerpt(std::string_view text)
{
    constexpr std::size_t Longest = 40;
    if (mayHoldKey(text))
        return "(hidden, as it may be a key)";
    return "'" + printable(text.substr(0, Longest)) + (text.size() > Longest ? "...'" : "'");
}

} // namespace bridge

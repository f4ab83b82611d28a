#include "lcd_ui/screen.h"

#include "base/text.h"
#include "lcd_ui/font.h"

#include <algorithm>

namespace bridge::lcd {

void Screen::put(int row, int column, std::string_view text, bool inverse)
{
    bool flawed = false;
    for (const char32_t character : decodeUtf8(text)) {
        const bool fits = row >= 0 && row < Rows && column >= 0 && column < Columns;
        const bool known = glyphOf(character).has_value();
        flawed = flawed || !fits || !known;
        if (fits)
            m_cells[row][column] = {known ? character : U'?', inverse};
        ++column;
    }
    if (flawed)
        m_flaws.emplace_back(text);
}

void Screen::line(int row, std::string_view left, std::string_view right, bool inverse)
{
    const int gap = std::max(Columns - widthOf(left) - widthOf(right), left.empty() || right.empty() ? 0 : 1);
    put(row, 0, std::string(left).append(gap, ' ').append(right), inverse);
}

void Screen::centre(int row, std::string_view text)
{
    put(row, (Columns - widthOf(text)) / 2, text);
}

void Screen::paragraph(int firstRow, int lastRow, std::string_view text)
{
    const std::vector<std::string> lines = wrap(text);
    const int spare = lastRow - firstRow + 1 - static_cast<int>(lines.size());
    if (spare < 0)
        m_flaws.emplace_back(text);
    int row = firstRow + std::max(spare, 0) / 2;
    for (auto next = lines.begin(); next != lines.end() && row <= lastRow; ++next)
        centre(row++, *next);
}

std::string Screen::rowText(int row) const
{
    std::u32string characters;
    for (const Cell& cell : m_cells.at(row))
        characters += cell.character;
    return encodeUtf8(characters);
}

std::string Screen::text() const
{
    std::string lines;
    for (int row = 0; row < Rows; ++row) {
        const std::string padded = rowText(row);
        lines += padded.substr(0, padded.find_last_not_of(' ') + 1) + "\n";
    }
    return lines;
}

int widthOf(std::string_view text)
{
    return static_cast<int>(decodeUtf8(text).size());
}

std::vector<std::string> wrap(std::string_view text)
{
    std::vector<std::string> lines;
    const std::u32string characters = decodeUtf8(text);
    for (std::u32string_view rest = characters; !rest.empty();) {
        std::size_t end = rest.size() <= Screen::Columns ? rest.size() : rest.rfind(U' ', Screen::Columns);
        end = std::min({end, rest.find(U'\n'), std::size_t{Screen::Columns}});
        lines.push_back(encodeUtf8(rest.substr(0, end)));
        rest.remove_prefix(end);
        if (rest.starts_with(U' ') || rest.starts_with(U'\n'))
            rest.remove_prefix(1);
    }
    return lines;
}

std::string displayable(std::string_view text)
{
    std::u32string characters = decodeUtf8(text);
    std::ranges::replace_if(
        characters, [](char32_t character) { return !glyphOf(character); }, U'?');
    return encodeUtf8(characters);
}

} // namespace bridge::lcd

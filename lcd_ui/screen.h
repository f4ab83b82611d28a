#pragma once

#include <array>
#include <string>
#include <vector>

namespace bridge::lcd {

/// What the display shows, as 21 by 8 characters. Every outlet gets this; `Picture` turns it into pixels.
class Screen {
public:
    static constexpr int Columns = 21;
    static constexpr int Rows = 8;

    struct Cell {
        char32_t character = U' ';
        bool inverse = false;

        bool operator==(const Cell&) const = default;
    };

    void put(int row, int column, std::string_view text, bool inverse = false);
    /// A whole row, with one text at each end.
    void line(int row, std::string_view left, std::string_view right = "", bool inverse = false);
    void centre(int row, std::string_view text);
    /// Wrapped between words, and centred between the two rows.
    void paragraph(int firstRow, int lastRow, std::string_view text);
    void title(std::string_view text, std::string_view right = "") { line(0, text, right, true); }

    const Cell& at(int row, int column) const { return m_cells.at(row).at(column); }
    std::string rowText(int row) const;
    /// Eight lines, without the spaces at their ends.
    std::string text() const;
    /// Texts that were cut short or that the font lacks a letter for. Tests want none.
    const std::vector<std::string>& flaws() const { return m_flaws; }

    /// From -10 to 10.
    int contrast = 0;
    /// Every letter is input here, so a terminal must not take one as a command.
    bool takesLetters = false;

    bool operator==(const Screen&) const = default;

private:
    std::array<std::array<Cell, Columns>, Rows> m_cells{};
    std::vector<std::string> m_flaws;
};

int widthOf(std::string_view text);
/// Lines that fit the display. A word that is longer than one is cut.
std::vector<std::string> wrap(std::string_view text);
/// A user's text, with '?' for what the font lacks.
std::string displayable(std::string_view text);

} // namespace bridge::lcd

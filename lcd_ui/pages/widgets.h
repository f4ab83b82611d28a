#pragma once

#include "lcd_ui/page.h"

/// The kinds of page that the menu is made of.
namespace bridge::lcd {

/// A cursor in a list of which only some rows show.
class Scroller {
public:
    explicit Scroller(std::size_t start = 0) : m_cursor(start) {}

    /// Up and Down, round the ends.
    void press(KeyPress key, std::size_t count);
    void moveTo(std::size_t index) { m_cursor = index; }
    /// Brings the cursor into a list of `count`, and gives the first row that shows.
    std::size_t fit(std::size_t count, std::size_t visible);
    std::size_t cursor() const { return m_cursor; }

private:
    std::size_t m_cursor;
    std::size_t m_top = 0;
};

/// Arrows for the title, if there is more above or below.
std::string scrollMarks(std::size_t top, std::size_t visible, std::size_t count);

struct Line {
    std::string left;
    std::string right = {};
};
/// Moves the right half of a line that is too long to a line of its own.
void addLine(std::vector<Line>& lines, const std::string& left, const std::string& right);

struct MenuItem {
    Line line;
    Ui::Action action = [] {};
    /// Shown in the bottom row while the cursor is here.
    std::string note = {};
};

/// Its texts are functions, so that they follow the language and the values.
struct Menu {
    std::function<std::string()> title;
    std::function<std::vector<MenuItem>()> items;
    std::optional<Phrase> help = {};
    std::size_t start = 0;
    bool isNumbered = true;
};

struct Sheet {
    std::function<Line()> title;
    std::function<std::vector<Line>()> lines;
    Phrase help = say::HelpRead;
    /// Without it, OK closes the page.
    Ui::Action onOk = {};
};

std::function<std::string()> titled(Ui& ui, const Phrase& title);

PagePointer menuPage(Ui& ui, Menu menu);
PagePointer sheetPage(Ui& ui, Sheet sheet);
PagePointer textPage(Ui& ui, const Phrase& title, const std::string& text);
PagePointer messagePage(Ui& ui, const Phrase& title, const std::string& text);
/// It starts on No.
PagePointer confirmPage(Ui& ui, const Phrase& title, const std::string& question, Ui::Action onYes);

} // namespace bridge::lcd

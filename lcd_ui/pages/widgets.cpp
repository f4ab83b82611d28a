#include "lcd_ui/pages/widgets.h"

#include <algorithm>

namespace bridge::lcd {
namespace {

constexpr std::size_t RowsBelowTitle = Screen::Rows - 1;

class MenuPage : public Page {
public:
    MenuPage(Ui& owner, Menu menu) : Page(owner), m_menu(std::move(menu)), m_scroller(m_menu.start) {}

    void draw(Screen& screen) override
    {
        const std::vector<MenuItem> items = m_menu.items();
        const bool hasNotes = std::ranges::any_of(items, [](const MenuItem& item) { return !item.note.empty(); });
        const std::size_t visible = RowsBelowTitle - (hasNotes ? 1 : 0);
        const std::size_t top = m_scroller.fit(items.size(), visible);
        screen.title(m_menu.title(), scrollMarks(top, visible, items.size()));
        for (std::size_t index = top; index < std::min(items.size(), top + visible); ++index) {
            const bool chosen = index == m_scroller.cursor();
            const std::string number = m_menu.isNumbered ? fmt::format("{} ", index + 1) : "";
            screen.line(static_cast<int>(1 + index - top), (chosen ? "▸" : " ") + number + items[index].line.left,
                        items[index].line.right);
        }
        if (hasNotes)
            screen.line(Screen::Rows - 1, "", items[m_scroller.cursor()].note, true);
    }

    void press(KeyPress key) override
    {
        const std::vector<MenuItem> items = m_menu.items();
        m_scroller.press(key, items.size());
        const auto typed = static_cast<std::size_t>(key.character == '0' ? 9 : key.character - '1');
        const bool isShortcut = key.name == KeyPress::Typed && m_menu.isNumbered && typed < items.size();
        if (isShortcut)
            m_scroller.moveTo(typed);
        if ((key.name == KeyPress::Ok || isShortcut) && m_scroller.cursor() < items.size())
            items[m_scroller.cursor()].action();
    }

    std::string help() const override { return (m_menu.help ? ui(*m_menu.help) + "\n" : "") + ui(say::HelpMenu); }

private:
    Menu m_menu;
    Scroller m_scroller;
};

class SheetPage : public Page {
public:
    SheetPage(Ui& owner, Sheet sheet) : Page(owner), m_sheet(std::move(sheet)) {}

    void draw(Screen& screen) override
    {
        const std::vector<Line> lines = m_sheet.lines();
        m_top = std::min(m_top, lastTop(lines));
        const Line title = m_sheet.title();
        screen.title(title.left, title.right + scrollMarks(m_top, RowsBelowTitle, lines.size()));
        for (std::size_t index = m_top; index < std::min(lines.size(), m_top + RowsBelowTitle); ++index)
            screen.line(static_cast<int>(1 + index - m_top), lines[index].left, lines[index].right);
    }

    void press(KeyPress key) override
    {
        if (key.name == KeyPress::Down)
            m_top = std::min(m_top + 1, lastTop(m_sheet.lines()));
        else if (key.name == KeyPress::Up && m_top > 0)
            --m_top;
        else if (key.name == KeyPress::Ok)
            m_sheet.onOk ? m_sheet.onOk() : ui.close();
    }

    std::string help() const override { return ui(m_sheet.help); }

private:
    static std::size_t lastTop(const std::vector<Line>& lines)
    {
        return std::max(lines.size(), RowsBelowTitle) - RowsBelowTitle;
    }

    Sheet m_sheet;
    std::size_t m_top = 0;
};

/// A message; with something to do on Yes, a question.
class PromptPage : public Page {
public:
    PromptPage(Ui& owner, const Phrase& title, std::string text, Ui::Action onYes)
        : Page(owner), m_title(title), m_text(std::move(text)), m_onYes(std::move(onYes))
    {
    }

    void draw(Screen& screen) override
    {
        constexpr int Bottom = Screen::Rows - 1;
        screen.title(ui(m_title));
        screen.paragraph(1, Bottom - 1, m_text);
        if (!m_onYes)
            return screen.centre(Bottom, ui(say::PressOk));
        screen.put(Bottom, 3, (m_yes ? " " : "▸") + ui(say::No) + " ", !m_yes);
        screen.put(Bottom, 13, (m_yes ? "▸" : " ") + ui(say::Yes) + " ", m_yes);
    }

    void press(KeyPress key) override
    {
        if (key.name == KeyPress::Ok)
            m_yes ? m_onYes() : ui.close();
        else if (key.name != KeyPress::Typed && m_onYes)
            m_yes = key.name == KeyPress::Right || (key.name != KeyPress::Left && !m_yes);
    }

    std::string help() const override { return m_onYes ? ui(say::HelpConfirm) : m_text + "\n" + ui(say::PressOk); }

private:
    Phrase m_title;
    std::string m_text;
    Ui::Action m_onYes;
    bool m_yes = false;
};

} // namespace

void Scroller::press(KeyPress key, std::size_t count)
{
    if (count > 0 && (key.name == KeyPress::Up || key.name == KeyPress::Down))
        m_cursor = (m_cursor + (key.name == KeyPress::Down ? 1 : count - 1)) % count;
}

std::size_t Scroller::fit(std::size_t count, std::size_t visible)
{
    m_cursor = std::min(m_cursor, std::max<std::size_t>(count, 1) - 1);
    m_top = std::clamp(m_top, std::max(m_cursor + 1, visible) - visible, m_cursor);
    m_top = std::min(m_top, std::max(count, visible) - visible);
    return m_top;
}

std::string scrollMarks(std::size_t top, std::size_t visible, std::size_t count)
{
    return std::string(top > 0 ? "▴" : "") + (top + visible < count ? "▾" : "");
}

void addLine(std::vector<Line>& lines, const std::string& left, const std::string& right)
{
    if (widthOf(left) + widthOf(right) < Screen::Columns)
        return lines.push_back({left, right});
    lines.push_back({left});
    for (const std::string& part : wrap(right))
        lines.push_back({"", part});
}

std::function<std::string()> titled(Ui& ui, const Phrase& title)
{
    return [&ui, title] { return ui(title); };
}

PagePointer menuPage(Ui& ui, Menu menu)
{
    return std::make_shared<MenuPage>(ui, std::move(menu));
}

PagePointer sheetPage(Ui& ui, Sheet sheet)
{
    return std::make_shared<SheetPage>(ui, std::move(sheet));
}

PagePointer textPage(Ui& ui, const Phrase& title, const std::string& text)
{
    std::vector<Line> lines;
    for (const std::string& line : wrap(text))
        lines.push_back({line});
    return sheetPage(ui, {[&ui, title] { return Line{ui(title)}; }, [lines] { return lines; }});
}

PagePointer messagePage(Ui& ui, const Phrase& title, const std::string& text)
{
    return std::make_shared<PromptPage>(ui, title, text, nullptr);
}

PagePointer confirmPage(Ui& ui, const Phrase& title, const std::string& question, Ui::Action onYes)
{
    return std::make_shared<PromptPage>(ui, title, question, std::move(onYes));
}

} // namespace bridge::lcd

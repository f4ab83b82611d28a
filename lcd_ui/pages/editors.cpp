#include "lcd_ui/pages/editors.h"

#include "base/text.h"
#include "lcd_ui/pages/widgets.h"

#include <algorithm>

namespace bridge::lcd {
namespace {

void drawEditorFrame(Screen& screen, const Ui& ui, const Phrase& title)
{
    screen.title(ui(title));
    screen.centre(Screen::Rows - 1, ui(say::OkOrEsc));
}

class CodePage : public Page {
public:
    CodePage(Ui& owner, CodeEditor editor)
        : Page(owner), m_editor(std::move(editor)), m_field(m_editor.digits, CodeField::Decimal)
    {
    }

    void draw(Screen& screen) override
    {
        drawEditorFrame(screen, ui, m_editor.title);
        m_field.draw(screen, 3);
    }

    void press(KeyPress key) override
    {
        m_field.press(key);
        if (key.name == KeyPress::Ok)
            m_editor.onOk(m_field.text());
    }

    std::string help() const override { return ui(m_editor.help) + "\n" + ui(say::HelpEditor); }

private:
    CodeEditor m_editor;
    CodeField m_field;
};

class NumberPage : public Page {
public:
    NumberPage(Ui& owner, NumberEditor editor)
        : Page(owner), m_editor(std::move(editor)), m_value(m_editor.value),
          m_digits(widthOf(std::to_string(m_editor.range.highest)))
    {
    }

    void draw(Screen& screen) override
    {
        drawEditorFrame(screen, ui, m_editor.title);
        const std::string number = m_editor.range.lowest < 0 ? fmt::format("{:+0{}}", m_value, m_digits + 1)
                                                             : fmt::format("{:0{}}", m_value, m_digits);
        const std::string text(trimmed(fmt::format("{} {}", number, m_editor.unit)));
        const int start = (Screen::Columns - widthOf(text)) / 2;
        const int cursor = widthOf(number) - 1 - m_place;
        screen.put(2, start, text);
        screen.put(2, start + cursor, number.substr(cursor, 1), true);
        screen.put(3, start + cursor, "^");
        screen.centre(4, ui(say::Range, m_editor.range.lowest, m_editor.range.highest));
        m_editor.preview(screen, inRange(m_value));
    }

    void press(KeyPress key) override
    {
        const bool goesOnTyping = std::exchange(m_isTyping, key.name == KeyPress::Typed);
        switch (key.name) {
        case KeyPress::Up: m_value = inRange(m_value + powerOfTen(m_place)); break;
        case KeyPress::Down: m_value = inRange(m_value - powerOfTen(m_place)); break;
        case KeyPress::Left: m_place = std::min(m_place + 1, m_digits - 1); break;
        case KeyPress::Right: m_place = std::max(m_place - 1, 0); break;
        case KeyPress::Ok:
            // A typed number that is out of range is first shown corrected, not saved so.
            if (inRange(m_value) == m_value)
                m_editor.onOk(m_value);
            else
                m_value = inRange(m_value);
            break;
        default:
            if (isDigits({&key.character, 1}))
                m_value = ((goesOnTyping ? 10 * std::abs(m_value) : 0) + key.character - '0') % powerOfTen(m_digits);
        }
    }

    std::string help() const override { return ui(m_editor.help) + "\n" + ui(say::HelpEditor); }

private:
    static std::int64_t powerOfTen(int exponent) { return exponent == 0 ? 1 : 10 * powerOfTen(exponent - 1); }
    std::int64_t inRange(std::int64_t value) const
    {
        return std::clamp(value, m_editor.range.lowest, m_editor.range.highest);
    }

    NumberEditor m_editor;
    std::int64_t m_value;
    int m_digits;
    /// From the right.
    int m_place = 0;
    bool m_isTyping = false;
};

/// The stored key is not shown, and stays until a digit has been changed.
class KeyPage : public Page {
public:
    KeyPage(Ui& owner, KeyEditor editor) : Page(owner), m_editor(std::move(editor)) {}

    void draw(Screen& screen) override
    {
        drawEditorFrame(screen, ui, m_editor.title);
        m_field.draw(screen, 1, m_verdict ? std::nullopt : std::optional(m_editor.hasKey ? '*' : '-'));
        screen.centre(5, m_verdict.value_or(""));
    }

    void press(KeyPress key) override
    {
        const bool changed = m_field.press(key);
        const Key typed = Key::parse(m_field.text()).value();
        if (changed)
            m_verdict = typed.isBlank() ? ui(say::KeyRemoved) : m_editor.verdict(typed);
        if (key.name != KeyPress::Ok)
            return;
        if (!m_verdict)
            return ui.close();
        ui.change([save = m_editor.save, typed](meterdb::Draft& draft) { return save(draft, typed); },
                  [&owner = ui, verdict = *m_verdict] { owner.replace(messagePage(owner, say::KeySaved, verdict)); });
    }

    std::string help() const override
    {
        return ui(m_editor.help) + "\n" + ui(say::HelpKey) + "\n" + ui(say::HelpEditor);
    }

private:
    KeyEditor m_editor;
    CodeField m_field{std::string(2 * Key::Size, '0'), CodeField::Hex};
    std::optional<std::string> m_verdict;
};

} // namespace

bool CodeField::press(KeyPress key)
{
    char& character = m_text[m_cursor];
    const std::size_t position = m_alphabet.find(character);
    switch (key.name) {
    case KeyPress::Up: character = m_alphabet[(position + 1) % m_alphabet.size()]; return true;
    case KeyPress::Down: character = m_alphabet[(position + m_alphabet.size() - 1) % m_alphabet.size()]; return true;
    case KeyPress::Left: m_cursor = (m_cursor + m_text.size() - 1) % m_text.size(); return false;
    case KeyPress::Right: m_cursor = (m_cursor + 1) % m_text.size(); return false;
    default:
        if (key.name != KeyPress::Typed || !contains(m_alphabet, {&key.character, 1}))
            return false;
        character = key.character;
        m_cursor = std::min(m_cursor + 1, m_text.size() - 1);
        return true;
    }
}

void CodeField::draw(Screen& screen, int row, std::optional<char> mask) const
{
    constexpr int InRow = 16;
    const int count = static_cast<int>(m_text.size());
    const int inRow = std::min(count, InRow);
    const int start = (Screen::Columns - inRow - (inRow - 1) / 4) / 2;
    for (int index = 0; index < count; ++index) {
        const bool isCursor = index == static_cast<int>(m_cursor);
        const int place = row + 2 * (index / InRow);
        const int column = start + index % InRow + index % InRow / 4;
        screen.put(place, column, std::string(1, mask && !isCursor ? *mask : m_text[index]), isCursor);
        if (isCursor)
            screen.put(place + 1, column, "^");
    }
}

PagePointer codePage(Ui& ui, CodeEditor editor)
{
    return std::make_shared<CodePage>(ui, std::move(editor));
}

PagePointer numberPage(Ui& ui, NumberEditor editor)
{
    return std::make_shared<NumberPage>(ui, std::move(editor));
}

PagePointer keyPage(Ui& ui, KeyEditor editor)
{
    return std::make_shared<KeyPage>(ui, std::move(editor));
}

} // namespace bridge::lcd

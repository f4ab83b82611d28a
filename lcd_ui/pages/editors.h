#pragma once

#include "lcd_ui/page.h"

namespace bridge::lcd {

/// Characters that are changed one at a time: a password, an address, a key.
class CodeField {
public:
    static constexpr std::string_view Decimal = "0123456789";
    static constexpr std::string_view Hex = "0123456789ABCDEF";

    CodeField(std::string text, std::string_view alphabet) : m_text(std::move(text)), m_alphabet(alphabet) {}

    /// Whether it changed a character.
    bool press(KeyPress key);
    /// Centred, in groups of four and rows of sixteen. With `mask`, that shows instead of all but the cursor's
    /// character.
    void draw(Screen& screen, int row, std::optional<char> mask = {}) const;

    const std::string& text() const { return m_text; }
    std::size_t cursor() const { return m_cursor; }

private:
    std::string m_text;
    std::string_view m_alphabet;
    std::size_t m_cursor = 0;
};

struct CodeEditor {
    Phrase title;
    Phrase help;
    std::string digits;
    std::function<void(const std::string&)> onOk;
};

struct NumberEditor {
    Phrase title;
    Phrase help;
    std::int64_t value;
    config::Range range;
    std::string_view unit;
    std::function<void(std::int64_t)> onOk;
    /// Adds to the screen what the value would do.
    std::function<void(Screen&, std::int64_t)> preview = [](Screen&, std::int64_t) {};
};

struct KeyEditor {
    Phrase title;
    Phrase help;
    bool hasKey;
    /// What the key would open; it is asked whenever a digit changes.
    std::function<std::string(const Key&)> verdict;
    std::function<Result<>(meterdb::Draft&, const Key&)> save;
};

PagePointer codePage(Ui& ui, CodeEditor editor);
PagePointer numberPage(Ui& ui, NumberEditor editor);
PagePointer keyPage(Ui& ui, KeyEditor editor);

} // namespace bridge::lcd

#include "lcd_ui/pages/editors.h"
#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"
#include "lcd_ui/words/meter_words.h"

namespace bridge::lcd {
namespace {

enum class Start { Keep, Clear, Continuous };

void startInstalling(Ui& ui, config::InstallFilter filter, Start start)
{
    if (start != Start::Continuous && ui.settings().minutes(config::Setting::InstallTime) == 0min)
        return ui.open(messagePage(ui, say::NotChanged, ui(say::NoInstallTime)));
    const meterdb::InstallationPlan plan{{}, start == Start::Continuous, start == Start::Clear, filter};
    ui.change([plan](meterdb::Draft& draft) { return draft.startInstallation(plan); },
              [&ui, start] {
                  ui.close(start == Start::Clear ? 3 : 2);
                  ui.open(groupsPage(ui, true));
              });
}

PagePointer startPage(Ui& ui, config::InstallFilter filter)
{
    const auto items = [&ui, filter] {
        const auto starts = [&](Start start) { return [&ui, filter, start] { startInstalling(ui, filter, start); }; };
        return std::vector<MenuItem>{{{ui(say::StartKeep)}, starts(Start::Keep)},
                                     {{ui(say::StartClear)},
                                      [&ui, clear = starts(Start::Clear)] {
                                          ui.open(confirmPage(ui, say::Installation, ui(say::AskClear), clear));
                                      }},
                                     {{ui(say::StartContinuous)}, starts(Start::Continuous)}};
    };
    return menuPage(
        ui, {.title = titled(ui, say::Installation), .items = items, .help = say::HelpStart, .isNumbered = false});
}

/// Three letters of manufacturer, then the medium as one field.
class FilterPage : public Page {
public:
    explicit FilterPage(Ui& owner)
        : Page(owner), m_medium(ui.settings().installFilter().medium),
          m_letters(lettersOf(ui.settings().installFilter()), "-ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    {
    }

    void draw(Screen& screen) override
    {
        constexpr int FirstLetter = Screen::Columns - 3;
        screen.takesLetters = true;
        screen.title(ui(say::Installation));
        screen.line(2, ui(say::Maker), m_letters.text());
        const std::string medium =
            m_medium ? fmt::format("{:02X} {}", *m_medium, mediumWords(*m_medium) ? ui(*mediumWords(*m_medium)) : "")
                     : "---";
        screen.line(4, ui(say::Medium), medium);
        const int column =
            m_onMedium ? Screen::Columns - widthOf(medium) : FirstLetter + static_cast<int>(m_letters.cursor());
        screen.put(m_onMedium ? 4 : 2, column, m_onMedium ? medium : m_letters.text().substr(m_letters.cursor(), 1),
                   true);
        screen.put(m_onMedium ? 5 : 3, column, "^");
        screen.centre(7, ui(isComplete() ? say::OkToGoOn : say::ThreeLetters));
    }

    void press(KeyPress key) override
    {
        if (key.name == KeyPress::Ok && isComplete()) {
            const auto maker = Manufacturer::parse(m_letters.text());
            ui.open(startPage(ui, {maker ? std::optional(*maker) : std::nullopt, m_medium, takesAllKinds()}));
        } else if (key.name == (m_onMedium ? KeyPress::Left : KeyPress::Right) && m_letters.cursor() == 2) {
            m_onMedium = !m_onMedium;
        } else if (!m_onMedium && (key.name != KeyPress::Left || m_letters.cursor() > 0)) {
            m_letters.press(key);
        } else if (m_onMedium) {
            changeMedium(key);
        }
    }

    std::string help() const override { return ui(say::HelpFilter); }

private:
    static std::string lettersOf(const config::InstallFilter& filter)
    {
        const bool spellable = filter.manufacturer && Manufacturer::parse(filter.manufacturer->letters());
        return spellable ? filter.manufacturer->letters() : "---";
    }

    /// Only the command line can ask for that; it lasts here while the medium is left as it is.
    bool takesAllKinds() const
    {
        const config::InstallFilter present = ui.settings().installFilter();
        return present.takesAllKinds && present.medium == m_medium;
    }

    bool isComplete() const { return m_letters.text() == "---" || Manufacturer::parse(m_letters.text()); }

    /// Up and Down go through every code, with "all" between the last and the first.
    void changeMedium(KeyPress key)
    {
        constexpr int All = 256;
        if (const auto digit = parseHexByte({&key.character, 1}); key.name == KeyPress::Typed && digit)
            m_medium = static_cast<Byte>(m_medium.value_or(0) << 4 | *digit);
        if (key.name != KeyPress::Up && key.name != KeyPress::Down)
            return;
        const int next = ((m_medium ? *m_medium : All) + (key.name == KeyPress::Up ? 1 : All)) % (All + 1);
        m_medium = next == All ? std::nullopt : std::optional(static_cast<Byte>(next));
    }

    std::optional<Byte> m_medium;
    CodeField m_letters;
    bool m_onMedium = false;
};

} // namespace

PagePointer installationPage(Ui& ui)
{
    return ui.receiver().installer().isRunning(ui.now()) ? groupsPage(ui, true) : std::make_shared<FilterPage>(ui);
}

} // namespace bridge::lcd

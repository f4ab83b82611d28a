// The sleep screen, the password, and the home menu behind it.
#include "lcd_ui/pages/editors.h"
#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"

namespace bridge::lcd {
namespace {

PagePointer homePage(Ui& ui)
{
    return menuPage(ui, {titled(ui, say::Home), [&ui] {
                             return std::vector<MenuItem>{
                                 {{ui(say::Installation)}, [&ui] { ui.open(installationPage(ui)); }},
                                 {{ui(say::Meters)}, [&ui] { ui.open(groupsPage(ui, false)); }},
                                 {{ui(say::Settings)}, [&ui] { ui.open(settingsPage(ui)); }},
                                 {{ui(say::Logout)}, [&ui] { ui.logOut(); }}};
                         }});
}

class LoginPage : public Page {
public:
    using Page::Page;

    void draw(Screen& screen) override
    {
        screen.title(ui(say::Password));
        m_field.draw(screen, 2, '*');
        screen.centre(5, m_wasWrong ? ui(say::WrongPassword) : "");
        const auto wait = std::chrono::ceil<std::chrono::seconds>(ui.loginGuard().waitLeft(ui.now()));
        screen.centre(7, wait > 0s ? ui(say::WaitSeconds, wait.count()) : ui(say::PressOk));
    }

    void press(KeyPress key) override
    {
        m_field.press(key);
        if (key.name != KeyPress::Ok || ui.loginGuard().waitLeft(ui.now()) > 0s)
            return;
        const config::Setting password = config::Setting::Password;
        m_wasWrong = m_field.text() != config::formatValue(config::rowOf(password), ui.settings().value(password));
        m_field = blank();
        if (m_wasWrong)
            return ui.loginGuard().failed(ui.now());
        ui.loginGuard().succeeded();
        ui.replace(homePage(ui));
    }

    std::string help() const override { return ui(say::HelpLogin); }

private:
    static CodeField blank() { return {"0000", CodeField::Decimal}; }

    CodeField m_field = blank();
    bool m_wasWrong = false;
};

class SleepPage : public Page {
public:
    using Page::Page;

    void draw(Screen& screen) override
    {
        const Health health = ui.host().health();
        const auto state = [&](bool works, Deadline last, const Phrase& alive, const Phrase& still) {
            return ui(!works ? say::Missing : aliveUntil(last) ? alive : still);
        };
        screen.title("wmbus-bridge", ui.settings().digits(config::Setting::SecondaryAddress).text());
        screen.line(2, ui(say::Radio), state(health.radiosWork, health.lastTelegram, say::Receiving, say::Quiet));
        screen.line(3, ui(say::Bus),
                    ui.settings().hexdump() != config::HexdumpMode::Off
                        ? "Hexdump"
                        : state(health.portsWork, health.lastRequest, say::BeingRead, say::Idle));
        screen.line(4, ui(say::Meters), std::to_string(ui.receiver().meters().size()));
        if (const Phrase* news = newsOf(health))
            screen.centre(5, ui(*news));
        const WebPage web = ui.host().webPage();
        m_showsAddress = !web.address.empty();
        screen.centre(1, widthOf(web.address) <= Screen::Columns ? web.address : "");
        if (!web.code.empty())
            screen.line(6, ui(say::WebCode), web.code);
        screen.centre(7, ui(say::PressOk));
    }

    void press(KeyPress /*key*/) override { escape(); }
    void escape() override { ui.open(std::make_shared<LoginPage>(ui)); }
    std::string help() const override { return ui(say::HelpSleep); }

    /// This page shows for years, so it has no clock that ticks.
    Deadline nextChange() const override
    {
        const Health health = ui.host().health();
        const Deadline installEnd = ui.receiver().configuration().installUntil;
        return earliest(earliest(aliveUntil(health.lastTelegram), aliveUntil(health.lastRequest)),
                        earliest(installEnd > ui.now() ? installEnd : std::nullopt,
                                 m_showsAddress ? Deadline(ui.now() + AddressMayChange) : std::nullopt));
    }

private:
    static constexpr Duration AddressMayChange = 30s;

    const Phrase* newsOf(const Health& health) const
    {
        if (!health.storeWorks)
            return &say::StoreFault;
        if (health.dataWasDamaged || health.setupIsWrong)
            return health.dataWasDamaged ? &say::DataDamaged : &say::SetupMistake;
        return ui.receiver().installer().isRunning(ui.now()) ? &say::Installing : nullptr;
    }

    Deadline aliveUntil(Deadline last) const
    {
        constexpr Duration CountsAsAlive = 20min;
        return last && *last + CountsAsAlive > ui.now() ? Deadline(*last + CountsAsAlive) : std::nullopt;
    }

    bool m_showsAddress = false;
};

} // namespace

PagePointer sleepPage(Ui& ui)
{
    return std::make_shared<SleepPage>(ui);
}

} // namespace bridge::lcd

#pragma once

#include "app/appliance/appliance.h"
#include "app/panel/keypad.h"
#include "lcd_ui/panel.h"

namespace bridge::app {

/// The appliance's one panel, with its display and keypad if it has them.
class FrontPanel {
public:
    FrontPanel(Appliance& appliance, const config::RunOptions& options);
    ~FrontPanel() = default;
    FrontPanel(const FrontPanel&) = delete;
    FrontPanel& operator=(const FrontPanel&) = delete;

    /// `shown` gets the screen once the keys, and the changes that they made, are done.
    void press(const std::vector<lcd::KeyPress>& keys, std::function<void(const lcd::Screen&)> shown);

private:
    struct Presses {
        std::deque<lcd::KeyPress> keys;
        std::function<void(const lcd::Screen&)> shown;
    };

    lcd::Health health() const;
    void pressNext();
    void redrawAfter(Duration wait);
    void redraw();

    Appliance& m_appliance;
    Clock& m_clock;
    lcd::Panel m_panel;
    std::deque<Presses> m_presses;
    Alarm m_nextPress;

    std::optional<lcd::Screen> m_onDisplay;
    std::string m_displayProblem;
    bool m_displayIsBusy = false;
    Deadline m_nextRedraw;
    Alarm m_redraw;
    /// A display on I2C takes tens of milliseconds for a frame.
    std::optional<Worker> m_displayThread;
    std::optional<Keypad> m_keypad;
    std::vector<Subscription> m_subscriptions;
};

} // namespace bridge::app

#pragma once

#include "lcd_ui/page.h"

namespace bridge::lcd {

/// The front panel: keys and time in, a screen out.
class Panel : private Ui {
public:
    Panel(const meterdb::Receiver& receiver, meterdb::Committer& committer, Host host);
    ~Panel() override;

    void press(KeyPress key, Instant now);
    Screen draw(Instant now);
    /// When to draw again, if no telegram or change comes first.
    Deadline deadline() const;

    /// A change is on its way to the store, and keys are waiting for it.
    bool isBusy() const { return m_busy; }
    /// When such a change, and the keys behind it, are done.
    std::function<void()> onSettled = [] {};

private:
    const meterdb::Receiver& receiver() const override { return m_receiver; }
    const Host& host() const override { return m_host; }
    Instant now() const override { return m_now; }
    LoginGuard& loginGuard() override { return m_loginGuard; }
    void open(PagePointer page) override { m_pages.push_back(std::move(page)); }
    void close(int pages) override;
    void logOut() override { m_pages.resize(1); }
    void change(meterdb::Edit edit, Action then) override;

    void advanceTo(Instant now);
    Deadline sleepTime() const;
    void askForConsent(meterdb::Loss::Kind loss, const meterdb::Edit& edit, const Action& then);
    void workOffKeys();

    const meterdb::Receiver& m_receiver;
    meterdb::Committer& m_committer;
    Host m_host;
    /// The sleep screen is always the first.
    std::vector<PagePointer> m_pages;
    std::weak_ptr<Page> m_helpPage;
    std::deque<KeyPress> m_keys;
    LoginGuard m_loginGuard;
    Instant m_now;
    Instant m_lastKey;
    bool m_busy = false;
    bool m_working = false;
    /// A commit can outlive the panel.
    std::shared_ptr<bool> m_alive = std::make_shared<bool>(true);
};

} // namespace bridge::lcd

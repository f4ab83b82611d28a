#include "lcd_ui/panel.h"

#include "lcd_ui/pages/pages.h"
#include "lcd_ui/pages/widgets.h"

namespace bridge::lcd {

void LoginGuard::failed(Instant now)
{
    constexpr int FreeTries = 2;
    constexpr int MostDoublings = 8; // 21 minutes: trying all 10,000 then takes five months
    m_failures = std::min(m_failures + 1, FreeTries + 1 + MostDoublings);
    if (m_failures > FreeTries)
        m_nextTry = now + 5s * (1 << (m_failures - FreeTries - 1));
}

Panel::Panel(const meterdb::Receiver& receiver, meterdb::Committer& committer, Host host)
    : m_receiver(receiver), m_committer(committer), m_host(std::move(host)), m_pages{sleepPage(*this)}
{
}

Panel::~Panel()
{
    *m_alive = false;
}

void Panel::press(KeyPress key, Instant now)
{
    constexpr std::size_t MostWaitingKeys = 4096;
    advanceTo(now);
    m_lastKey = now;
    if (m_keys.size() < MostWaitingKeys)
        m_keys.push_back(key);
    workOffKeys();
}

void Panel::workOffKeys()
{
    if (m_working)
        return;
    m_working = true;
    while (!m_busy && !m_keys.empty()) {
        const KeyPress key = m_keys.front();
        m_keys.pop_front();
        const PagePointer page = m_pages.back(); // it may close itself
        if (key.name == KeyPress::Esc || (key.name == KeyPress::Help && page == m_helpPage.lock())) {
            page->escape();
        } else if (key.name == KeyPress::Help) {
            open(textPage(*this, say::Help, page->help()));
            m_helpPage = m_pages.back();
        } else {
            page->press(key);
        }
    }
    m_working = false;
}

Screen Panel::draw(Instant now)
{
    advanceTo(now);
    Screen screen;
    screen.contrast = static_cast<int>(settings().number(config::Setting::Contrast));
    m_pages.back()->draw(screen);
    if (m_busy)
        screen.line(Screen::Rows - 1, (*this)(say::Saving), "", true);
    return screen;
}

void Panel::advanceTo(Instant now)
{
    m_now = now;
    if (isDue(sleepTime(), now))
        logOut();
}

Deadline Panel::sleepTime() const
{
    const Minutes idle = settings().minutes(config::Setting::SleepTime);
    return m_pages.size() > 1 && idle > 0min && !m_busy ? Deadline(m_lastKey + idle) : std::nullopt;
}

Deadline Panel::deadline() const
{
    return earliest(sleepTime(), m_pages.back()->nextChange());
}

void Panel::close(int pages)
{
    for (; pages > 0 && m_pages.size() > 1; --pages)
        m_pages.pop_back();
}

void Panel::change(meterdb::Edit edit, Action then)
{
    m_busy = true;
    m_committer.submit(
        meterdb::Origin::Local, edit,
        [this, edit, alive = m_alive, then = std::move(then)](const meterdb::Commit& commit) {
            if (!*alive)
                return;
            m_busy = false;
            if (commit.applied())
                then();
            else if (commit.state == meterdb::Commit::State::NeedsConsent)
                askForConsent(commit.loss, edit, then);
            else
                open(messagePage(
                    *this, say::NotChanged,
                    (*this)(commit.state == meterdb::Commit::State::NotStored ? say::NotStored : say::Refused)));
            workOffKeys();
            if (!m_busy)
                onSettled();
        });
}

void Panel::askForConsent(meterdb::Loss::Kind loss, const meterdb::Edit& edit, const Action& then)
{
    const auto agreed = [edit](meterdb::Draft& draft) {
        draft.consentToLoss();
        return edit(draft);
    };
    const Phrase& question = loss == meterdb::Loss::Kind::History ? say::AskLoseDays
                             : loss == meterdb::Loss::Kind::Place ? say::AskKeepName
                                                                  : say::AskLoseKey;
    open(confirmPage(*this, say::Warning, (*this)(question), [this, agreed, then] {
        close(1);
        change(agreed, then);
    }));
}

} // namespace bridge::lcd

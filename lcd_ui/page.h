#pragma once

#include "lcd_ui/keys.h"
#include "lcd_ui/screen.h"
#include "lcd_ui/words/phrases.h"
#include "meterdb/change/committer.h"
#include "wmbus/radio/fault.h"

#include <memory>

namespace bridge::lcd {

/// How the appliance's radios, ports and store are doing.
struct Health {
    bool radiosWork = false;
    Deadline lastTelegram;
    std::uint64_t telegrams = 0;
    Tally<wmbus::RadioFault> faults;
    bool portsWork = false;
    Deadline lastRequest;
    bool storeWorks = true;
    bool dataWasDamaged = false;
    bool setupIsWrong = false;
    /// What lies behind those three, as far as the card has told.
    std::vector<std::string> notices = {};
    Instant startedAt;
};

/// How the web page is reached. Each is empty where there is none.
struct WebPage {
    std::string address;
    std::string fingerprint;
    /// For its first password.
    std::string code;
};

/// What the panel needs of the appliance, besides the receiver and its operations.
struct Host {
    std::function<Health()> health;
    std::function<void()> clearCounters;
    std::function<void()> reboot;
    std::function<WebPage()> webPage = [] { return WebPage(); };
};

/// Slows down whoever guesses passwords.
class LoginGuard {
public:
    Duration waitLeft(Instant now) const { return std::max(m_nextTry - now, Duration::zero()); }
    void failed(Instant now);
    void succeeded() { m_failures = 0; }

private:
    int m_failures = 0;
    Instant m_nextTry;
};

class Page;
using PagePointer = std::shared_ptr<Page>;

/// All that a page can see and do.
class Ui {
public:
    using Action = std::function<void()>;

    Ui() = default;
    virtual ~Ui() = default;
    Ui(const Ui&) = delete;
    Ui& operator=(const Ui&) = delete;

    virtual const meterdb::Receiver& receiver() const = 0;
    virtual const Host& host() const = 0;
    virtual Instant now() const = 0;
    virtual LoginGuard& loginGuard() = 0;

    virtual void open(PagePointer page) = 0;
    virtual void close(int pages = 1) = 0;
    virtual void logOut() = 0;
    /// `then` runs once the change is stored; if it is not, the user is told. Keys wait meanwhile.
    virtual void change(meterdb::Edit edit, Action then) = 0;

    const config::Settings& settings() const { return receiver().settings(); }
    meterdb::Serving serving() const { return receiver().serving(now()); }
    void replace(PagePointer page)
    {
        close();
        open(std::move(page));
    }

    /// The phrase in the chosen language, with `values` in its {} places.
    template <typename... Values>
    std::string operator()(const Phrase& phrase, const Values&... values) const
    {
        return fmt::format(
            fmt::runtime(phrase.texts.at(static_cast<std::size_t>(settings().number(config::Setting::Language)))),
            values...);
    }
};

class Page {
public:
    explicit Page(Ui& owner) : ui(owner) {}
    virtual ~Page() = default;
    Page(const Page&) = delete;
    Page& operator=(const Page&) = delete;

    /// Not const: a page follows the meter list as it draws, to keep its cursor on its row.
    virtual void draw(Screen& screen) = 0;
    /// Every key but Help and Esc.
    virtual void press(KeyPress key) = 0;
    virtual void escape() { ui.close(); }
    virtual std::string help() const = 0;
    /// When it will look different though nothing has happened.
    virtual Deadline nextChange() const { return ui.now() + 1s; }

protected:
    Ui& ui;
};

} // namespace bridge::lcd

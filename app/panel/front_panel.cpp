#include "app/panel/front_panel.h"

#include "app/panel/framebuffer.h"
#include "app/panel/oled.h"
#include "app/system/qt_text.h"

#include <QNetworkInterface>

namespace bridge::app {
namespace {

lcd::WebPage webPageAt(const std::optional<WebDoor>& door)
{
    if (!door)
        return {};
    std::string host = door->host;

    // One from DHCP goes before a link-local one.
    if (host == "0.0.0.0" || host == "::")
        for (const QHostAddress& own : QNetworkInterface::allAddresses())
            if (own.protocol() == QAbstractSocket::IPv4Protocol && !own.isLoopback() &&
                (host == door->host || QHostAddress(toQt(host)).isLinkLocal()))
                host = own.toString().toStdString();
    const bool isUsualPort = door->port == (door->fingerprint.empty() ? 80 : 443);
    return {isUsualPort ? host : config::hostAndPort(host, door->port), door->fingerprint, door->code};
}

/// Each is tried, whatever becomes of the other.
Result<> showOnDisplays(const config::RunOptions& options, const lcd::Picture& picture)
{
    const Result<> framebuffer =
        options.framebuffer.empty() ? Result<>() : showOnFramebuffer(options.framebuffer, picture);
    if (const Result<> oled = options.display ? showOnOled(*options.display, picture) : Result<>(); !oled)
        return failure("{}: {}", options.display->bus, oled.error());
    return framebuffer ? framebuffer : failure("{}: {}", options.framebuffer, framebuffer.error());
}

} // namespace

FrontPanel::FrontPanel(Appliance& appliance, const config::RunOptions& options)
    : m_appliance(appliance), m_clock(appliance.stored().clock()),
      m_panel(appliance.stored().receiver(), appliance.stored().committer(),
              {[this] { return health(); }, [this] { m_appliance.clearCounters(); }, [this] { m_appliance.reboot(); },
               [this] { return webPageAt(m_appliance.webDoor); }}),
      m_nextPress(m_clock, [this] { pressNext(); }), m_redraw(m_clock, [this] { redraw(); })
{
    m_panel.onSettled = [this] { m_nextPress.set(m_clock.now()); };
    if (!options.keypad.empty())
        m_keypad.emplace(options.keypad, m_clock,
                         [this](lcd::KeyPress key) { press({key}, [](const lcd::Screen&) {}); });
    if (options.framebuffer.empty() && !options.display)
        return;
    m_displayThread.emplace();
    Appliance::Events& events = m_appliance.events();
    const auto redrawSoon = [this](const auto&...) { redrawAfter(500ms); };
    m_subscriptions = {events.heard.follow(redrawSoon), events.changed.follow(redrawSoon),
                       events.radioChanged.follow(redrawSoon), events.masterAsked.follow(redrawSoon)};
    redrawAfter(0s);
}

lcd::Health FrontPanel::health() const
{
    lcd::Health health{.radiosWork = !m_appliance.antennas().radios().empty(),
                       .portsWork = !m_appliance.ports().empty(),
                       .storeWorks = !m_appliance.stored().committer().trouble() &&
                                     !m_appliance.stored().committer().lesserTrouble(),
                       .startedAt = m_clock.start()};
    for (const Notice& notice : m_appliance.notices().all()) {
        health.storeWorks = health.storeWorks && notice.kind != Notice::Kind::Unsaved;
        health.dataWasDamaged = health.dataWasDamaged || notice.kind == Notice::Kind::Damage;
        health.setupIsWrong = health.setupIsWrong || notice.kind == Notice::Kind::Setup;
        health.notices.push_back(notice.text);
    }
    for (const auto& radio : m_appliance.antennas().radios()) {
        const Radio::Report& report = radio->report();
        health.radiosWork = health.radiosWork && report.problem.empty();
        health.lastTelegram = std::max(health.lastTelegram, report.lastTelegram);
        health.telegrams += report.telegrams;
        report.faults.forEach([&](wmbus::RadioFault fault, std::uint64_t count) { health.faults.count(fault, count); });
    }
    for (const auto& port : m_appliance.ports()) {
        health.portsWork = health.portsWork && port->isOpen();
        health.lastRequest = std::max(health.lastRequest, port->counters().lastRequest);
    }
    return health;
}

void FrontPanel::press(const std::vector<lcd::KeyPress>& keys, std::function<void(const lcd::Screen&)> shown)
{
    constexpr std::size_t MostWaiting = 256;
    if (m_presses.size() >= MostWaiting)
        return shown(m_panel.draw(m_clock.now()));
    m_presses.push_back({{keys.begin(), keys.end()}, std::move(shown)});
    m_nextPress.set(m_clock.now());
}

/// One key in each turn of the event loop, so that a long script never delays the bus.
void FrontPanel::pressNext()
{
    redrawAfter(0s);
    if (m_presses.empty() || m_panel.isBusy())
        return;
    Presses& next = m_presses.front();
    if (next.keys.empty()) {
        next.shown(m_panel.draw(m_clock.now()));
        m_presses.pop_front();
    } else {
        m_panel.press(next.keys.front(), m_clock.now());
        next.keys.pop_front();
    }
    m_nextPress.set(m_clock.now());
}

void FrontPanel::redrawAfter(Duration wait)
{
    if (!m_displayThread)
        return;
    m_nextRedraw = earliest(m_nextRedraw, m_clock.now() + wait);
    m_redraw.set(m_nextRedraw);
}

void FrontPanel::redraw()
{
    constexpr Duration RetryDisplay = 30s;
    if (m_displayIsBusy)
        return;
    const lcd::Screen screen = m_panel.draw(m_clock.now());
    m_nextRedraw = m_panel.deadline();
    m_redraw.set(m_nextRedraw);
    if (m_onDisplay == screen)
        return;
    m_onDisplay = screen;
    m_displayIsBusy = true;
    m_displayThread->post([this, screen, retry = RetryDisplay] {
        return [this, retry, shown = showOnDisplays(m_appliance.options(), lcd::Picture(screen))] {
            const std::string problem = shown ? "" : shown.error();
            if (problem != m_displayProblem && !shown)
                log(fmt::format("warning: display {} (it is tried again)", problem));
            m_displayProblem = problem;
            if (!shown)
                m_onDisplay.reset();
            m_displayIsBusy = false;
            m_nextRedraw.reset();
            redrawAfter(shown ? 0s : retry);
        };
    });
}

} // namespace bridge::app

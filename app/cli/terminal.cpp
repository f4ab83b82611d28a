#include "app/cli/terminal.h"

#include "app/cli/terminal_view.h"
#include "app/system/events.h"

#include <QEventLoop>
#include <csignal>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

namespace bridge::app {
namespace {

void sendToTerminal(std::string_view codes)
{
    std::ignore = writeAll(STDOUT_FILENO, asBytes(codes));
}

/// Raw input and the alternate screen, for as long as this lives.
class BorrowedTerminal {
public:
    BorrowedTerminal()
    {
        ::tcgetattr(STDIN_FILENO, &m_before);
        termios raw = m_before;
        ::cfmakeraw(&raw);
        ::tcsetattr(STDIN_FILENO, TCSANOW, &raw);
        sendToTerminal("\x1B[?1049h\x1B[?25l\x1B[?7l");
    }
    ~BorrowedTerminal()
    {
        sendToTerminal("\x1B[0m\x1B[?7h\x1B[?25h\x1B[?1049l");
        ::tcsetattr(STDIN_FILENO, TCSAFLUSH, &m_before);
    }
    BorrowedTerminal(const BorrowedTerminal&) = delete;
    BorrowedTerminal& operator=(const BorrowedTerminal&) = delete;

private:
    termios m_before{};
};

TerminalSize terminalSize()
{
    winsize size{};
    return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? TerminalSize{size.ws_col, size.ws_row}
                                                                             : TerminalSize();
}

/// Takes one key off `typed`, and gives its name, or "" for one that means nothing here. Nothing, if an
/// escape sequence may still be on its way.
std::optional<std::string> takeKey(std::string& typed, bool moreMayCome)
{
    const bool isSequence = typed.starts_with("\x1B[") || typed.starts_with("\x1BO");
    const std::size_t last = isSequence ? typed.find_first_not_of("0123456789;", 2) : 0;
    if (moreMayCome && (typed == "\x1B" || last == std::string::npos))
        return std::nullopt;
    const char letter = last != std::string::npos ? typed[last] : '\0';
    typed.erase(0, last == std::string::npos ? last : last + 1);
    const std::map<char, std::string> sequences{
        {'A', "up"}, {'B', "down"}, {'C', "right"}, {'D', "left"}, {'P', "help"}};
    const std::map<char, std::string> singles{{'\r', "ok"},   {'\n', "ok"},     {'\x1B', "esc"},
                                              {'?', "help"},  {'\x7F', "left"}, {'\b', "left"},
                                              {'\t', "view"}, {'\x03', "quit"}, {'\x04', "quit"}};
    if (const auto& names = isSequence ? sequences : singles; names.contains(letter))
        return names.at(letter);
    return !isSequence && std::isalnum(static_cast<unsigned char>(letter)) != 0 ? std::string(1, letter) : "";
}

class TerminalPanel {
public:
    explicit TerminalPanel(ControlClient& appliance) : m_appliance(appliance) {}

    Result<> run()
    {
        const SignalWatch signals({SIGTERM, SIGINT, SIGHUP, SIGQUIT}, [this](int) { m_loop.quit(); });
        const BorrowedTerminal terminal;
        const ReadWatch keyboard(STDIN_FILENO, [this] { readKeyboard(); });
        m_refresh.setSingleShot(true);
        m_refresh.callOnTimeout([this] { update(false); });
        m_refresh.start(0);
        m_loop.exec();
        return m_result;
    }

private:
    void readKeyboard()
    {
        std::array<char, 256> buffer{};
        const ssize_t count = ::read(STDIN_FILENO, buffer.data(), buffer.size());
        if (count <= 0)
            return m_loop.quit();
        m_typed.append(buffer.data(), static_cast<std::size_t>(count));
        update(true);
    }

    void update(bool moreMayCome)
    {
        PressKeys request;
        while (!m_typed.empty()) {
            const auto key = takeKey(m_typed, moreMayCome);
            if (!key)
                break;
            if (key == "quit" || (key == "q" && !m_screen.takesLetters))
                m_loop.quit();
            else if (key == "view")
                m_otherView = !m_otherView;
            else if (const auto pressed = lcd::KeyPress::parse(*key))
                request.keys.push_back(*pressed);
        }
        const auto reply = m_appliance.ask(request);
        if (!reply) {
            m_result = failure(reply);
            return m_loop.quit();
        }
        m_screen = *reply;
        show();
        // A lone escape byte is the Esc key only if nothing follows it soon.
        m_refresh.start(m_typed.empty() ? 300ms : 60ms);
    }

    void show()
    {
        const TerminalSize size = terminalSize();
        const std::pair layout{size, size.fitsEveryPixel() != m_otherView};
        const std::string codes = drawInTerminal(m_screen, size, layout.second);
        const bool moved = std::exchange(m_layout, layout) != layout;
        if (codes != m_shown || moved)
            sendToTerminal((moved ? "\x1B[2J" : "") + codes);
        m_shown = codes;
    }

    ControlClient& m_appliance;
    QEventLoop m_loop;
    QTimer m_refresh;
    Result<> m_result;
    std::string m_typed;
    lcd::Screen m_screen;
    bool m_otherView = false;
    std::optional<std::pair<TerminalSize, bool>> m_layout;
    std::string m_shown;
};

} // namespace

Result<> runTerminalPanel(ControlClient& appliance)
{
    return TerminalPanel(appliance).run();
}

} // namespace bridge::app

#include "app/panel/keypad.h"

#include "app/system/log.h"

#include <cstring>
#include <linux/input.h>
#include <sys/ioctl.h>

namespace bridge::app {
namespace {

using lcd::KeyPress;

std::optional<KeyPress> keyOf(unsigned code)
{
    switch (code) {
    case KEY_UP: return KeyPress{KeyPress::Up};
    case KEY_DOWN: return KeyPress{KeyPress::Down};
    case KEY_LEFT: return KeyPress{KeyPress::Left};
    case KEY_RIGHT: return KeyPress{KeyPress::Right};
    case KEY_ENTER:
    case KEY_KPENTER:
    case KEY_OK:
    case KEY_SELECT: return KeyPress{KeyPress::Ok};
    case KEY_ESC:
    case KEY_BACK: return KeyPress{KeyPress::Esc};
    case KEY_HELP:
    case KEY_F1:
    case KEY_QUESTION: return KeyPress{KeyPress::Help};
    default: break;
    }
    constexpr std::array<unsigned, 16> HexKeys{KEY_0, KEY_1, KEY_2, KEY_3, KEY_4, KEY_5, KEY_6, KEY_7,
                                               KEY_8, KEY_9, KEY_A, KEY_B, KEY_C, KEY_D, KEY_E, KEY_F};
    const auto* found = std::ranges::find(HexKeys, code);
    return found != HexKeys.end()
               ? std::optional(KeyPress{KeyPress::Typed, "0123456789ABCDEF"[found - HexKeys.begin()]})
               : std::nullopt;
}

} // namespace

Keypad::Keypad(std::string path, Clock& clock, std::function<void(KeyPress)> pressed)
    : m_path(std::move(path)), m_clock(clock), m_pressed(std::move(pressed)), m_retry(clock, [this] { connect(); })
{
    connect();
}

void Keypad::connect()
{
    auto opened = openFileChannel(
        m_path, true, {[this](ByteView bytes) { receive(bytes); }, [this](const std::string& cause) { lose(cause); }});
    if (!opened)
        return lose(opened.error());
    m_channel = std::move(*opened);
    // Or passwords and keys would be typed at the console's login prompt too.
    if (::ioctl(m_channel->descriptor(), EVIOCGRAB, 1) != 0 && errno == EBUSY)
        return lose("another program has grabbed it");
    m_partial.clear();
    m_backoff.connected(m_clock.now());
}

void Keypad::lose(const std::string& cause)
{
    m_channel.reset();
    if (cause.empty()) // the end of a file that stands in for it
        return;
    m_retry.set(m_backoff.failed(m_clock.now()));
    const bool isNew = std::exchange(m_problem, cause) != cause;
    if (isNew)
        log(fmt::format("warning: keypad {}: {} (it is tried again)", m_path, cause));
}

void Keypad::receive(ByteView bytes)
{
    constexpr int Pressed = 1;
    constexpr int Repeated = 2;
    append(m_partial, bytes);
    Cursor in(m_partial);
    while (in.rest().size() >= sizeof(input_event)) {
        input_event event{};
        std::memcpy(&event, in.take(sizeof event).data(), sizeof event);
        // Only arrows repeat: a held OK must not answer the question that it has just opened.
        if (const auto key = keyOf(event.code);
            event.type == EV_KEY && key &&
            (event.value == Pressed || (event.value == Repeated && key->name < KeyPress::Ok)))
            m_pressed(*key);
    }
    m_partial = toBytes(in.rest());
}

} // namespace bridge::app

#pragma once

#include "app/system/channel.h"
#include "lcd_ui/keys.h"
#include "wmbus/radio/supervisor.h"

namespace bridge::app {

/// The keys of an evdev device, which may come late, go, and come back.
class Keypad {
public:
    Keypad(std::string path, Clock& clock, std::function<void(lcd::KeyPress)> pressed);

private:
    void connect();
    void lose(const std::string& cause);
    void receive(ByteView bytes);

    std::string m_path;
    Clock& m_clock;
    std::function<void(lcd::KeyPress)> m_pressed;
    Bytes m_partial;
    std::string m_problem;
    wmbus::Backoff m_backoff;
    Alarm m_retry;
    std::unique_ptr<Channel> m_channel;
};

} // namespace bridge::app

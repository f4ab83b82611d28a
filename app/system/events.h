#pragma once

#include "app/system/clock.h"
#include "base/files.h"

#include <QSocketNotifier>
#include <QTimer>

/// The event loop's sources, as small objects that call a function.
namespace bridge::app {

/// Rings at a state machine's deadline. It may ring early: the state machine checks, and sets it again.
class Alarm {
public:
    Alarm(Clock& clock, std::function<void()> ring);
    void set(Deadline deadline);

private:
    Clock& m_clock;
    QTimer m_timer;
    Deadline m_deadline;
};

/// Calls when a descriptor can be read. The descriptor must outlive it.
class ReadWatch {
public:
    ReadWatch(int descriptor, std::function<void()> readable);
    void setEnabled(bool enabled) { m_notifier.setEnabled(enabled); }

private:
    QSocketNotifier m_notifier;
};

/// Turns signals into calls on the event loop. There can be one at a time.
class SignalWatch {
public:
    SignalWatch(std::initializer_list<int> numbers, const std::function<void(int)>& handle);
    ~SignalWatch();
    SignalWatch(const SignalWatch&) = delete;
    SignalWatch& operator=(const SignalWatch&) = delete;

private:
    std::vector<int> m_numbers;
    Descriptor m_readEnd;
    Descriptor m_writeEnd;
    std::optional<ReadWatch> m_watch;
};

/// Calls when someone sets the calendar clock.
class CalendarWatch {
public:
    explicit CalendarWatch(const std::function<void()>& stepped);

private:
    void arm();

    Descriptor m_timer;
    ReadWatch m_watch;
};

inline ByteView viewOf(const QByteArray& bytes)
{
    return asBytes({bytes.data(), static_cast<std::size_t>(bytes.size())});
}
inline QByteArray toByteArray(ByteView bytes)
{
    return {asText(bytes).data(), static_cast<qsizetype>(bytes.size())};
}

} // namespace bridge::app

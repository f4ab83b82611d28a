#pragma once

#include "app/system/channel.h"
#include "app/system/log.h"
#include "wmbus/radio/supervisor.h"

namespace bridge::app {

/// A serial port that is opened again whenever it is missing or has gone.
class LastingSerial {
public:
    LastingSerial(std::string device, SerialFormat format, Clock& clock, std::function<void(ByteView)> received);

    /// Null while the device is away.
    SerialChannel* channel() const { return m_channel.get(); }
    void write(ByteView bytes);
    /// The format changes once all that was written has left. Until then, this gives the time to call again.
    [[nodiscard]] Deadline approachFormat(SerialFormat format);
    SerialFormat format() const { return m_format; }
    /// "open at 2400 8E1", or why it is not.
    std::string state() const;

private:
    void connect();
    void lose(const std::string& cause);

    std::string m_device;
    SerialFormat m_format;
    Clock& m_clock;
    std::function<void(ByteView)> m_received;
    std::unique_ptr<SerialChannel> m_channel;
    std::string m_problem;
    /// By our reckoning; a USB adapter does not say when its last byte has left.
    Instant m_sentBy;
    Deadline m_latestChange;
    LimitedLog m_log;
    wmbus::Backoff m_backoff;
    Alarm m_retry;
};

} // namespace bridge::app

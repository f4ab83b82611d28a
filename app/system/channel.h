#pragma once

#include "app/system/events.h"

#include <memory>

class QSerialPort;

namespace bridge::app {

/// A stream of bytes from a file, a device or a process.
class Channel {
public:
    struct Handlers {
        /// Must not destroy the channel.
        std::function<void(ByteView)> data;
        /// Called once, from the event loop, so it may. An empty cause is the plain end of the input.
        std::function<void(const std::string&)> ended;
    };

    explicit Channel(Handlers handlers) : m_handlers(std::move(handlers)) {}
    virtual ~Channel() = default;
    Channel(const Channel&) = delete;
    Channel& operator=(const Channel&) = delete;

    virtual void write(ByteView /*bytes*/) {}
    /// Stops reading, or goes on. False if it cannot.
    virtual bool pause(bool /*paused*/) { return false; }
    virtual bool isPlainFile() const { return false; }

protected:
    void deliver(ByteView bytes) const;
    void end(const std::string& cause);

private:
    Handlers m_handlers;
    QObject m_lifetime;
    bool m_ended = false;
};

/// "-" is standard input. `waitsForWriters`: a FIFO does not end when its writer closes it.
Result<std::unique_ptr<Channel>> openFileChannel(const std::string& path, bool waitsForWriters,
                                                 Channel::Handlers handlers);

/// The standard output of a program, which lives no longer than the channel.
std::unique_ptr<Channel> openProcessChannel(const std::vector<std::string>& command, Channel::Handlers handlers);

struct SerialFormat {
    BaudRate baud;
    bool evenParity = false;

    bool operator==(const SerialFormat&) const = default;
};

class SerialChannel : public Channel {
public:
    static Result<std::unique_ptr<SerialChannel>> open(const std::string& device, SerialFormat format,
                                                       Handlers handlers);

    explicit SerialChannel(Handlers handlers);
    ~SerialChannel() override;

    void write(ByteView bytes) override;
    Result<> setFormat(SerialFormat format);
    void setBreak(bool on);
    void discardOutput();
    std::size_t unsentBytes() const;

private:
    std::unique_ptr<QSerialPort> m_port;
    bool m_configuring = false;
};

} // namespace bridge::app

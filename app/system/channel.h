#pragma once

#include "app/system/events.h"
#include "app/system/serial_device.h"

#include <memory>

namespace bridge::app {

/// A stream of bytes from a file, a device or a process.
class Channel {
public:
    struct Handlers {
        /// Must not destroy the channel.
        std::function<void(ByteView)> data;
        /// Called once, from the event loop, so it may. An empty cause is the plain end of the input.
        std::function<void(const std::string&)> ended;
        /// Of a file. Few, so that a flood leaves room for the bus.
        std::size_t bytesInTurn = 16384;
    };

    explicit Channel(Handlers handlers) : m_handlers(std::move(handlers)) {}
    virtual ~Channel() = default;
    Channel(const Channel&) = delete;
    Channel& operator=(const Channel&) = delete;

    virtual void write(ByteView /*bytes*/) {}
    /// Stops reading, or goes on. False if it cannot.
    virtual bool pause(bool /*paused*/) { return false; }
    virtual bool isPlainFile() const { return false; }
    /// Of a file or a device; else -1.
    virtual int descriptor() const { return -1; }
    /// The end of what a program has written to standard error.
    virtual std::string lastWords() const { return {}; }

protected:
    std::size_t bytesInTurn() const { return m_handlers.bytesInTurn; }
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

/// For a child, before it runs its program: libraries open sockets that it would otherwise keep open.
void dropInheritedDescriptors();

/// The standard output of a program, which lives no longer than the channel.
std::unique_ptr<Channel> openProcessChannel(const std::vector<std::string>& command, Channel::Handlers handlers);

class SerialChannel : public Channel {
public:
    static Result<std::unique_ptr<SerialChannel>> open(const std::string& device, SerialFormat format,
                                                       Handlers handlers);

    SerialChannel(Descriptor device, Handlers handlers);
    ~SerialChannel() override;

    void write(ByteView bytes) override;
    int descriptor() const override { return m_device.number(); }
    void setBreak(bool on) const;
    void discardOutput();
    /// Bytes wait here or in the kernel.
    bool hasUnsent() const;

private:
    void readSome();
    void writeSome();

    Descriptor m_device;
    Bytes m_unsent;
    ReadWatch m_readable;
    QSocketNotifier m_writable;
};

} // namespace bridge::app

#include "app/system/channel.h"

#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

namespace bridge::app {

Result<std::unique_ptr<SerialChannel>> SerialChannel::open(const std::string& device, SerialFormat format,
                                                           Handlers handlers)
{
    auto claimed = claimSerialDevice(device, format);
    if (!claimed)
        return failure(claimed);
    return std::make_unique<SerialChannel>(std::move(*claimed), std::move(handlers));
}

SerialChannel::SerialChannel(Descriptor device, Handlers handlers)
    : Channel(std::move(handlers)), m_device(std::move(device)), m_readable(m_device.number(), [this] { readSome(); }),
      m_writable(m_device.number(), QSocketNotifier::Write)
{
    m_writable.setEnabled(false);
    QObject::connect(&m_writable, &QSocketNotifier::activated, [this] { writeSome(); });
}

SerialChannel::~SerialChannel()
{
    discardOutput(); // or closing would wait for a device that has gone
}

void SerialChannel::readSome()
{
    std::array<Byte, 4096> buffer;
    const ssize_t count = ::read(m_device.number(), buffer.data(), buffer.size());
    if (count > 0)
        return deliver(ByteView(buffer).first(static_cast<std::size_t>(count)));
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    end(count < 0 ? "the device has gone (" + systemError() + ")" : "the device has gone");
    m_readable.setEnabled(false);
}

void SerialChannel::write(ByteView bytes)
{
    constexpr std::size_t MostUnsent = 16384;
    if (bytes.empty() || m_unsent.size() > MostUnsent)
        return;
    append(m_unsent, bytes);
    writeSome();
}

void SerialChannel::writeSome()
{
    const ssize_t count = ::write(m_device.number(), m_unsent.data(), m_unsent.size());
    if (count >= 0) {
        m_unsent.erase(m_unsent.begin(), m_unsent.begin() + count);
    } else if (errno != EAGAIN && errno != EINTR) {
        end("the device has gone (" + systemError() + ")");
        m_unsent.clear();
    }
    m_writable.setEnabled(!m_unsent.empty());
}

void SerialChannel::setBreak(bool on) const
{
    // Not every adapter can; the byte that follows still starts no frame.
    ::ioctl(m_device.number(), on ? TIOCSBRK : TIOCCBRK);
}

void SerialChannel::discardOutput()
{
    m_unsent.clear();
    m_writable.setEnabled(false);
    if (!isPseudoTerminal(m_device.number())) // there it would take back what has arrived already
        ::tcflush(m_device.number(), TCOFLUSH);
}

bool SerialChannel::hasUnsent() const
{
    int inKernel = 0;
    return !m_unsent.empty() || (::ioctl(m_device.number(), TIOCOUTQ, &inKernel) == 0 && inKernel > 0);
}

} // namespace bridge::app

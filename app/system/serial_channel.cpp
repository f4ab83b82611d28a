#include "app/system/channel.h"

#include <QSerialPort>
#include <grp.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

namespace bridge::app {
namespace {

bool isPseudoTerminal(int descriptor)
{
    struct stat status {};
    return ::fstat(descriptor, &status) == 0 && major(status.st_rdev) >= 136 && major(status.st_rdev) <= 143;
}

Result<> checkUsable(const std::string& device)
{
    struct stat status {};
    if (::stat(device.c_str(), &status) != 0)
        return failure("cannot open {}: {}", device,
                       errno == ENOENT ? "there is no such device; is it plugged in?" : systemError());
    if (!S_ISCHR(status.st_mode))
        return failure("cannot open {}: it is not a serial device", device);
    if (::access(device.c_str(), R_OK | W_OK) == 0)
        return {};
    const group* owners = ::getgrgid(status.st_gid);
    return failure("cannot open {}: permission denied; the user must be in the group '{}'", device,
                   owners != nullptr ? owners->gr_name : "dialout");
}

} // namespace

SerialChannel::SerialChannel(Handlers handlers) : Channel(std::move(handlers)), m_port(std::make_unique<QSerialPort>())
{
}

SerialChannel::~SerialChannel()
{
    m_port->disconnect();
    if (m_port->isOpen())
        discardOutput(); // or closing would wait for a device that has gone
}

Result<std::unique_ptr<SerialChannel>> SerialChannel::open(const std::string& device, SerialFormat format,
                                                           Handlers handlers)
{
    if (const auto usable = checkUsable(device); !usable)
        return failure(usable);
    auto channel = std::make_unique<SerialChannel>(std::move(handlers));
    QSerialPort* port = channel->m_port.get();
    port->setPortName(QString::fromStdString(std::filesystem::absolute(device)));
    port->setBaudRate(format.baud.bitsPerSecond);
    if (!port->open(QIODevice::ReadWrite))
        return failure("cannot open {}: {}", device,
                       port->error() == QSerialPort::PermissionError ? "another program is using it"
                                                                     : port->errorString().toStdString());
    if (const auto set = channel->setFormat(format); !set)
        return failure("cannot set up {}: {}", device, set.error());

    SerialChannel* self = channel.get();
    QObject::connect(port, &QSerialPort::readyRead, [self, port] { self->deliver(viewOf(port->readAll())); });
    QObject::connect(port, &QSerialPort::errorOccurred, [self, port](QSerialPort::SerialPortError error) {
        if (error != QSerialPort::NoError && !self->m_configuring)
            self->end("the device has gone (" + port->errorString().toStdString() + ")");
    });
    return channel;
}

Result<> SerialChannel::setFormat(SerialFormat format)
{
    // A pseudo-terminal has no parity, and refuses to be given one.
    const bool even = format.evenParity && !isPseudoTerminal(m_port->handle());
    m_configuring = true;
    const bool done = m_port->setBaudRate(format.baud.bitsPerSecond) &&
                      m_port->setParity(even ? QSerialPort::EvenParity : QSerialPort::NoParity);
    m_configuring = false;
    if (!done)
        return failure("{}", m_port->errorString().toStdString());
    // Qt sends parity but does not check it. A byte that fails is dropped, and its frame with it.
    if (termios options{}; even && ::tcgetattr(m_port->handle(), &options) == 0) {
        options.c_iflag |= INPCK | IGNPAR;
        ::tcsetattr(m_port->handle(), TCSANOW, &options);
    }
    return {};
}

void SerialChannel::write(ByteView bytes)
{
    constexpr std::size_t MostUnsent = 16384;
    if (bytes.empty() || unsentBytes() > MostUnsent)
        return;
    m_port->write(toByteArray(bytes));
    m_port->flush();
}

void SerialChannel::setBreak(bool on)
{
    // Not every adapter can; the bytes that follow still start no frame.
    m_configuring = true;
    m_port->setBreakEnabled(on);
    m_configuring = false;
}

void SerialChannel::discardOutput()
{
    if (!isPseudoTerminal(m_port->handle())) // there it would take back what has arrived already
        m_port->clear(QSerialPort::Output);
}

std::size_t SerialChannel::unsentBytes() const
{
    return static_cast<std::size_t>(m_port->bytesToWrite());
}

} // namespace bridge::app

#include "e2e/rig.h"

#include <QJsonDocument>
#include <QRegularExpression>
#include <arpa/inet.h>
#include <csignal>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <thread>
#include <unistd.h>

namespace bridge::test {
namespace {

constexpr int PatienceMs = Patience / 1ms;

QStringList toQtList(const Words& words)
{
    QStringList list;
    for (const std::string& word : words)
        list << QString::fromStdString(word);
    return list;
}

void makeRaw(int terminal)
{
    termios options{};
    ::tcgetattr(terminal, &options);
    ::cfmakeraw(&options);
    ::tcsetattr(terminal, TCSANOW, &options);
}

Descriptor connectedSocket(int type, int port)
{
    Descriptor socket(::socket(AF_INET, type | SOCK_CLOEXEC, 0));
    const sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
    if (::connect(socket.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
        throw std::runtime_error("cannot connect: " + systemError());
    return socket;
}

} // namespace

std::map<std::string, std::function<std::unique_ptr<QObject>()>>& suites()
{
    static std::map<std::string, std::function<std::unique_ptr<QObject>()>> all;
    return all;
}

bool eventually(const std::function<bool()>& condition)
{
    for (const auto end = std::chrono::steady_clock::now() + Patience; std::chrono::steady_clock::now() < end;
         std::this_thread::sleep_for(2ms))
        if (condition())
            return true;
    return false;
}

Peer Peer::connectTo(int port)
{
    Descriptor socket = connectedSocket(SOCK_STREAM, port);
    const int on = 1;
    ::setsockopt(socket.number(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return Peer(std::move(socket));
}

Peer Peer::sendingDatagramsTo(int port)
{
    return Peer(connectedSocket(SOCK_DGRAM, port));
}

Peer Peer::openTerminal(const std::string& path)
{
    return Peer(Descriptor(::open(path.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)));
}

void Peer::send(ByteView bytes) const
{
    std::ignore = writeAll(descriptor(), bytes);
}

Bytes Peer::receiveSome(Duration patience) const
{
    Bytes bytes(4096);
    pollfd readable{descriptor(), POLLIN};
    const ssize_t count = ::poll(&readable, 1, static_cast<int>(patience / 1ms)) > 0
                              ? ::read(descriptor(), bytes.data(), bytes.size())
                              : 0;
    bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    return bytes;
}

Bytes Peer::receive(Duration patience) const
{
    Bytes frame = receiveSome(patience);
    const auto wanted = [&]() -> std::size_t {
        switch (frame[0]) {
        case wired::LongStart: return frame.size() > 1 ? frame[1] + 6U : 6;
        case wired::ShortStart: return 5;
        default: return 1;
        }
    };
    for (Bytes more = frame; !more.empty() && frame.size() < wanted(); append(frame, more))
        more = receiveSome(patience);
    return frame;
}

Bytes Peer::ask(const Bytes& request) const
{
    send(request);
    return receive();
}

bool Peer::staysSilent(const Bytes& request) const
{
    send(request);
    return receive(300ms).empty();
}

Bytes Peer::read(const Address& meter) const
{
    send(selecting(meter));
    return receive(1s) == Acknowledged ? recordsIn(ask(reqUd2(253))) : Bytes();
}

FakeSerial::FakeSerial(std::string link)
    : Peer(Descriptor(::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC))), m_link(std::move(link))
{
    ::unlockpt(descriptor());
    const std::string device = ::ptsname(descriptor());
    m_device = Descriptor(::open(device.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    makeRaw(m_device.number());
    std::filesystem::create_symlink(device, m_link);
}

FakeSerial::~FakeSerial()
{
    ::unlink(m_link.c_str());
}

unsigned FakeSerial::speed() const
{
    termios options{};
    ::tcgetattr(m_device.number(), &options);
    return ::cfgetospeed(&options);
}

unsigned FakeSerial::inputFlags() const
{
    termios options{};
    ::tcgetattr(m_device.number(), &options);
    return options.c_iflag;
}

QJsonArray Finished::array() const
{
    return QJsonDocument::fromJson(QByteArray::fromStdString(out)).array();
}

QJsonObject Finished::object() const
{
    return QJsonDocument::fromJson(QByteArray::fromStdString(out)).object();
}

Finished runProgram(const Words& arguments, std::string_view input)
{
    QProcess process;
    process.start(PROGRAM, toQtList(arguments));
    process.write(input.data(), static_cast<qint64>(input.size()));
    process.closeWriteChannel();
    if (!process.waitForFinished(6 * PatienceMs) || process.exitStatus() != QProcess::NormalExit)
        throw std::runtime_error("the program hung or crashed: " + process.readAllStandardError().toStdString());
    return {process.exitCode(), process.readAllStandardOutput().toStdString(),
            process.readAllStandardError().toStdString()};
}

Words withFakeTime(const std::string& rule)
{
    return {"env", "LD_PRELOAD=" FAKETIME_LIBRARY, "FAKETIME=" + rule};
}

void Box::start(const Words& options, const Words& launcher)
{
    ::mkfifo((scratch / "air").c_str(), 0666);
    m_input = Descriptor(::open((scratch / "air").c_str(), O_RDWR | O_CLOEXEC));
    QStringList words = toQtList(launcher) << PROGRAM;
    words << toQtList({"run", "--state", state(), "--serial-number", "00012345", "--radio", "hex:" + scratch / "air",
                       "--slave", "tcp:127.0.0.1:0,admin", "--slave", "tcp:127.0.0.1:0", "--slave",
                       "pty:" + scratch / "bus"})
          << toQtList(options);
    m_process.setStandardErrorFile(QString::fromStdString(scratch / "log"), QIODevice::Append);
    // An appliance that outlived a crashed test would reopen its serial port, by then another test's pseudo-terminal.
    m_process.setChildProcessModifier([] { ::prctl(PR_SET_PDEATHSIG, SIGKILL); });
    m_process.start(words.first(), words.mid(1));
    while (!m_process.canReadLine())
        if (!m_process.waitForReadyRead(PatienceMs))
            throw std::runtime_error("it did not get ready: " + log());
    m_ports.clear();
    for (auto matches = QRegularExpression("127.0.0.1:(\\d+)").globalMatch(m_process.readLine()); matches.hasNext();)
        m_ports.push_back(matches.next().captured(1).toInt());
    m_master = Peer::connectTo(adminPort());
}

int Box::stop()
{
    m_process.terminate();
    return m_process.waitForFinished(PatienceMs) && m_process.exitStatus() == QProcess::NormalExit
               ? m_process.exitCode()
               : -1;
}

void Box::kill()
{
    m_process.kill();
    m_process.waitForFinished(PatienceMs);
}

void Box::hearText(const std::string& lines)
{
    std::ignore = writeAll(m_input.number(), asBytes(lines));
    eventually([&] {
        int unread = 0;
        return ::ioctl(m_input.number(), FIONREAD, &unread) == 0 && unread == 0;
    });
}

Finished Box::command(Words words, std::string_view input) const
{
    words.insert(words.end(), {"--state", state()});
    return runProgram(words, input);
}

} // namespace bridge::test

#include "app/ports/slave_port.h"
#include "app/system/events.h"

#include <fcntl.h>
#include <pty.h>
#include <unistd.h>

namespace bridge::app {
namespace {

/// A pseudo-terminal has no speed, so answers go out at once.
class PtyPort : public SlavePort {
public:
    PtyPort(const config::PortSpec& spec, PortWiring& wiring, Descriptor ours, Descriptor theirs)
        : SlavePort(spec, wiring), m_ours(std::move(ours)), m_theirs(std::move(theirs)),
          m_line(context(), [this](const wired::Answer& answer) { send(answer.bytes); }),
          m_watch(m_ours.number(), [this] { readSome(); })
    {
    }

    ~PtyPort() override { ::unlink(spec().place.c_str()); }

    std::string state() const override { return isDumping() ? "hexdump" : "open"; }
    void dump(std::string_view line) override { send(asBytes(line)); }

private:
    void readSome()
    {
        std::array<Byte, 320> buffer{};
        const ssize_t count = ::read(m_ours.number(), buffer.data(), buffer.size());
        if (count <= 0 || isDumping())
            return;
        m_line.receive(ByteView(buffer).first(static_cast<std::size_t>(count)), wiring().clock.now(),
                       settings().baud());
        wiring().afterInput();
    }

    void send(ByteView bytes)
    {
        // Full means that nobody reads. What waits there is stale, and half a frame or line would mislead.
        if (writeAll(m_ours.number(), bytes))
            return;
        ::tcflush(m_theirs.number(), TCIFLUSH);
        std::ignore = writeAll(m_ours.number(), bytes);
    }

    Descriptor m_ours;
    /// Held open, so that ours does not hang up between one master and the next.
    Descriptor m_theirs;
    wired::Line m_line;
    ReadWatch m_watch;
};

} // namespace

Result<std::unique_ptr<SlavePort>> openPtyPort(const config::PortSpec& spec, PortWiring& wiring)
{
    int ourNumber = -1;
    int theirNumber = -1;
    if (::openpty(&ourNumber, &theirNumber, nullptr, nullptr, nullptr) != 0)
        return failure("cannot create {}: {}", spec.name, systemError());
    Descriptor ours(ourNumber);
    Descriptor theirs(theirNumber);
    termios options{};
    ::tcgetattr(theirNumber, &options);
    ::cfmakeraw(&options);
    ::tcsetattr(theirNumber, TCSANOW, &options);
    ::fcntl(ourNumber, F_SETFL, O_NONBLOCK);
    ::fcntl(ourNumber, F_SETFD, FD_CLOEXEC);
    ::fcntl(theirNumber, F_SETFD, FD_CLOEXEC);

    // Only a link that a killed run may have left is replaced.
    if (std::error_code ignored; std::filesystem::read_symlink(spec.place, ignored).parent_path() == "/dev/pts")
        ::unlink(spec.place.c_str());
    if (::symlink(::ptsname(ourNumber), spec.place.c_str()) != 0)
        return failure("cannot create the link for {}: {}", spec.name, systemError());
    return std::make_unique<PtyPort>(spec, wiring, std::move(ours), std::move(theirs));
}

} // namespace bridge::app

#include "app/ports/slave_port.h"
#include "app/system/events.h"

#include <cstring>
#include <fcntl.h>
#include <pty.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

namespace bridge::app {
namespace {

/// Tells when the first program opens a device, and when the last closes it.
class Visits {
public:
    enum class Change { None, FirstCame, LastWent };

    Visits(const std::filesystem::path& device, std::function<void()> happened)
        : m_events(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC)), m_watch(m_events.number(), std::move(happened)),
          m_device(::inotify_add_watch(m_events.number(), device.c_str(), IN_OPEN | IN_CLOSE))
    {
        // The kernel makes one of two like events in a row. The folder's, in between, keep them apart.
        ::inotify_add_watch(m_events.number(), device.parent_path().c_str(), IN_OPEN | IN_CLOSE);
    }

    /// The latest since the last call.
    Change take()
    {
        Change change = Change::None;
        std::array<Byte, 4096> buffer;
        for (ssize_t size = 1; size > 0;) {
            size = ::read(m_events.number(), buffer.data(), buffer.size());
            for (Cursor in(ByteView(buffer).first(std::max<ssize_t>(size, 0))); !in.atEnd();) {
                inotify_event event{};
                std::memcpy(&event, in.take(sizeof event).data(), sizeof event);
                in.take(event.len);
                change = event.wd == m_device ? count(event.mask).value_or(change) : change;
            }
        }
        return change;
    }

private:
    std::optional<Change> count(std::uint32_t what)
    {
        const bool opens = (what & IN_OPEN) != 0;
        m_visitors = std::max(0, m_visitors + (opens ? 1 : -1));
        if (m_visitors != (opens ? 1 : 0))
            return std::nullopt;
        return opens ? Change::FirstCame : Change::LastWent;
    }

    Descriptor m_events;
    ReadWatch m_watch;
    int m_device;
    int m_visitors = 0;
};

/// A pseudo-terminal drops the parity flag, and tcsetattr fails when that was the only change. At a speed that no
/// master uses, the next one always has something to change.
void setUnusedSpeed(int terminal)
{
    if (termios options{}; ::tcgetattr(terminal, &options) == 0 && ::cfgetospeed(&options) != B50) {
        ::cfsetspeed(&options, B50);
        ::tcsetattr(terminal, TCSANOW, &options);
    }
}

/// A pseudo-terminal has no speed, so answers go out at once.
class PtyPort : public SlavePort {
public:
    PtyPort(const config::PortSpec& spec, PortWiring& wiring, Descriptor ours, Descriptor theirs)
        : SlavePort(spec, wiring), m_ours(std::move(ours)), m_theirs(std::move(theirs)),
          m_line(context(), [this](const wired::Answer& answer) { send(answer.bytes); }),
          m_watch(m_ours.number(), [this] { serve(); }), m_visits(::ptsname(m_ours.number()), [this] { serve(); })
    {
    }

    ~PtyPort() override { ::unlink(spec().place.c_str()); }

    std::string state() const override { return isDumping() ? "hexdump" : "open"; }

    void dump(std::string_view line) override
    {
        serve();
        send(asBytes(line));
    }

private:
    void serve()
    {
        std::array<Byte, 320> buffer{};
        const ssize_t count = ::read(m_ours.number(), buffer.data(), buffer.size());
        // Asked after the read, so that a close means that whoever wrote these bytes has gone.
        const Visits::Change change = m_visits.take();
        if (change == Visits::Change::FirstCame)
            forgetLastMaster();
        if (count > 0 || change == Visits::Change::LastWent)
            setUnusedSpeed(m_theirs.number());
        if (count > 0 && !isDumping()) {
            m_line.receive(ByteView(buffer).first(static_cast<std::size_t>(count)), wiring().clock.now(),
                           settings().baud());
            if (count == std::ssize(buffer))
                m_line.noteUnreadBytes();
            wiring().afterInput();
        }
        if (change == Visits::Change::LastWent) {
            forgetLastMaster();
            ::ioctl(m_theirs.number(), TIOCNXCL); // a master that was killed has not given its claim up
        }
    }

    void forgetLastMaster()
    {
        m_line.abandonRequest();
        ::tcflush(m_theirs.number(), TCIFLUSH);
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
    Visits m_visits;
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
    setUnusedSpeed(theirNumber);
    // Our group may use the control socket too, which allows as much.
    if (::fchown(theirNumber, static_cast<uid_t>(-1), ::getegid()) != 0 || ::fchmod(theirNumber, 0660) != 0)
        log(fmt::format("warning: {}: only this user can open it: {}", spec.name, systemError()));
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

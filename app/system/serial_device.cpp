#include "app/system/serial_device.h"

#include "base/text.h"

#include <algorithm>
#include <fcntl.h>
#include <fstream>
#include <grp.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

/// The kernel's own, which takes any speed. Its header cannot be included beside the C library's.
struct termios2 { // NOLINT(readability-identifier-naming): TCGETS2 needs this name
    tcflag_t input;
    tcflag_t output;
    tcflag_t control;
    tcflag_t local;
    cc_t discipline;
    std::array<cc_t, 19> characters;
    speed_t inputSpeed;
    speed_t outputSpeed;
};

namespace bridge::app {
namespace {

Result<> checkUsable(const std::string& path)
{
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0)
        return failure("{}", errno == ENOENT ? "there is no such device; is it plugged in?" : systemError());
    if (!S_ISCHR(status.st_mode))
        return failure("it is not a serial device");
    if (::access(path.c_str(), R_OK | W_OK) == 0)
        return {};
    const group* owners = ::getgrgid(status.st_gid);
    // A login prompt takes the port from its usual group.
    if (std::error_code absent; owners != nullptr && std::string_view(owners->gr_name) == "tty")
        return failure("a login prompt has it; end that with 'systemctl mask --now serial-getty@{}', take any console= "
                       "for it off the kernel's command line, and reboot",
                       std::filesystem::canonical(path, absent).filename().string());
    return failure("permission denied; the user must be in the group '{}'",
                   owners != nullptr ? owners->gr_name : "dialout");
}

std::optional<std::int64_t> processThatLocks(const std::string& path)
{
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0)
        return std::nullopt;
    const std::string file =
        fmt::format(" {:02x}:{:02x}:{} ", major(status.st_dev), minor(status.st_dev), status.st_ino);
    std::ifstream locks("/proc/locks");
    for (std::string line; std::getline(locks, line);)
        if (const auto end = line.find(file); end != std::string::npos)
            return parseInteger(split(std::string_view(line).substr(0, end), ' ').back());
    return std::nullopt;
}

std::string describeProcess(std::int64_t process)
{
    constexpr std::size_t LongestCommandLine = 65536;
    const Bytes line = readFile(fmt::format("/proc/{}/cmdline", process), LongestCommandLine).value_or(Bytes());
    const auto words = split(asText(line), '\0');
    if (line.empty())
        return fmt::format("process {}", process);
    std::string name = std::filesystem::path(words[0]).filename();
    // Nothing else of its arguments, which may be secret.
    for (const std::string_view command : {"run", "read", "sniff"})
        if (name == "wmbus-bridge" && std::ranges::count(words, command) > 0)
            name = fmt::format("{} {}", name, command);
    return fmt::format("'{}' (process {})", printable(name), process);
}

tl::unexpected<std::string> inUse(const std::string& path)
{
    const auto process = processThatLocks(path);
    if (process == ::getpid())
        return failure("it is given twice, perhaps under two names");
    if (process > 0)
        return failure("{} is using it", describeProcess(*process));
    return failure("another program is using it; 'fuser -v {}' as root names it", path);
}

Result<Descriptor> openAndLock(const std::string& path)
{
    Descriptor device(::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    if (!device)
        return errno == EBUSY ? inUse(path) : failure("{}", systemError());
    if (::isatty(device.number()) == 0)
        return failure("it is not a serial device");
    // Another's exclusive mode does not bind root. We set none: it would outlast us while anyone else holds the port
    // open, and then lock out the restarted service.
    int isExclusive = 0;
    if (!isPseudoTerminal(device.number()))
        ::ioctl(device.number(), TIOCGEXCL, &isExclusive);
    if (isExclusive != 0 || ::flock(device.number(), LOCK_EX | LOCK_NB) != 0)
        return inUse(path);
    return device;
}

tcflag_t speedCode(BaudRate baud)
{
    constexpr tcflag_t GivenAsNumber = CBAUDEX;
    constexpr auto Codes = std::to_array<std::pair<int, tcflag_t>>({{300, B300},
                                                                    {600, B600},
                                                                    {1200, B1200},
                                                                    {2400, B2400},
                                                                    {4800, B4800},
                                                                    {9600, B9600},
                                                                    {19200, B19200},
                                                                    {38400, B38400},
                                                                    {57600, B57600},
                                                                    {115200, B115200}});
    const auto* found = std::ranges::find(Codes, baud.bitsPerSecond, &std::pair<int, tcflag_t>::first);
    return found != Codes.end() ? found->second : GivenAsNumber;
}

} // namespace

Result<Descriptor> claimSerialDevice(const std::string& path, SerialFormat format)
{
    auto device = checkUsable(path).and_then([&] { return openAndLock(path); });
    if (!device)
        return failure("cannot open {}: {}", path, device.error());
    if (const auto set = setSerialFormat(device->number(), format); !set)
        return failure("cannot set up {}: {}", path, set.error());
    return device;
}

Result<> setSerialFormat(int device, SerialFormat format)
{
    using Parity = SerialFormat::Parity;
    const bool hasParity = format.parity != Parity::None;
    termios2 options{};
    if (::ioctl(device, TCGETS2, &options) != 0)
        return failure("{}", systemError());
    options.input = (hasParity ? INPCK : 0U) | (format.parity == Parity::EvenForSlave ? IGNPAR : 0U);
    options.output = options.local = 0;
    options.control =
        (options.control & HUPCL) | CS8 | CREAD | CLOCAL | (hasParity ? PARENB : 0U) | speedCode(format.baud);
    options.inputSpeed = options.outputSpeed = static_cast<speed_t>(format.baud.bitsPerSecond);
    options.characters[VMIN] = 1;
    options.characters[VTIME] = 0;
    if (::ioctl(device, TCSETS2, &options) != 0 || ::ioctl(device, TCGETS2, &options) != 0)
        return failure("{}", systemError());
    if (hasParity && (options.control & PARENB) == 0 && !isPseudoTerminal(device))
        return failure("it cannot do even parity, which wired M-Bus needs; use another UART");
    return {};
}

bool isPseudoTerminal(int device)
{
    struct stat status {};
    return ::fstat(device, &status) == 0 && major(status.st_rdev) >= 136 && major(status.st_rdev) <= 143;
}

} // namespace bridge::app

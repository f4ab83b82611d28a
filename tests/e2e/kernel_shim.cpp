// Loaded into the program with LD_PRELOAD, for what a test cannot otherwise do.
// SHIM_CLOCK_STEPS names a FIFO: a byte in it is a step of the calendar, for a test must not set the machine's clock.
// SHIM_SYNCS names a file that gets one byte for each sync, and SHIM_GRABS one that gets a byte for each grab of
// an input device.
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/input.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

namespace {

int calendarTimer = -1;
bool isArmed = false;

template <typename Function>
Function* next(Function* /*ours*/, const char* name)
{
    return reinterpret_cast<Function*>(::dlsym(RTLD_NEXT, name));
}

void countIn(const char* variable)
{
    if (const char* path = std::getenv(variable)) {
        const int file = ::open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
        [[maybe_unused]] const ssize_t written = ::write(file, "s", 1);
        ::close(file);
    }
}

} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones
extern "C" int timerfd_create(int clock, int flags) noexcept
{
    const char* steps = std::getenv("SHIM_CLOCK_STEPS");
    if (clock != CLOCK_REALTIME || steps == nullptr)
        return next(timerfd_create, "timerfd_create")(clock, flags);
    return calendarTimer = ::open(steps, O_RDWR | O_NONBLOCK | O_CLOEXEC);
}

extern "C" int timerfd_settime(int timer, int flags, const itimerspec* value, itimerspec* old) noexcept
{
    if (timer != calendarTimer)
        return next(timerfd_settime, "timerfd_settime")(timer, flags, value, old);
    isArmed = flags == (TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET);
    return 0;
}

extern "C" ssize_t read(int descriptor, void* buffer, size_t size)
{
    const ssize_t count = next(read, "read")(descriptor, buffer, size);
    if (descriptor != calendarTimer || count <= 0)
        return count;
    errno = isArmed ? ECANCELED : EAGAIN;
    isArmed = false;
    return -1;
}

/// In libfaketime's file, and never in the machine.
extern "C" int clock_settime(clockid_t clock, const timespec* time) noexcept
{
    timespec real{};
    ::syscall(SYS_clock_gettime, clock, &real);
    const int file = ::open(std::getenv("FAKETIME_TIMESTAMP_FILE"), O_WRONLY | O_TRUNC | O_CLOEXEC);
    ::dprintf(file, "%+lld\n", static_cast<long long>(time->tv_sec - real.tv_sec));
    return ::close(file);
}

/// As on a 32-bit system after January 2038, for SQLite alone.
extern "C" int fstat64(int descriptor, struct stat64* status) noexcept
{
    if (std::getenv("SHIM_STAT_FAILS") == nullptr)
        return next(fstat64, "fstat64")(descriptor, status);
    errno = EOVERFLOW;
    return -1;
}

extern "C" int fsync(int descriptor)
{
    countIn("SHIM_SYNCS");
    return next(fsync, "fsync")(descriptor);
}

extern "C" int fdatasync(int descriptor)
{
    countIn("SHIM_SYNCS");
    return next(fdatasync, "fdatasync")(descriptor);
}

extern "C" int ioctl(int descriptor, unsigned long request, ...) noexcept
{
    va_list arguments;
    va_start(arguments, request);
    void* argument = va_arg(arguments, void*);
    va_end(arguments);
    if (request == EVIOCGRAB && argument != nullptr)
        countIn("SHIM_GRABS");
    return next(ioctl, "ioctl")(descriptor, request, argument);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

#include "app/system/events.h"

#include <csignal>
#include <fcntl.h>
#include <sys/timerfd.h>
#include <unistd.h>

namespace bridge::app {
namespace {

volatile std::sig_atomic_t signalPipe = -1;

extern "C" void forwardSignal(int number)
{
    const int savedErrno = errno;
    const auto byte = static_cast<Byte>(number);
    [[maybe_unused]] const ssize_t written = ::write(signalPipe, &byte, 1);
    errno = savedErrno;
}

} // namespace

Alarm::Alarm(Clock& clock, std::function<void()> ring) : m_clock(clock)
{
    m_timer.setSingleShot(true);
    m_timer.setTimerType(Qt::PreciseTimer);
    m_timer.callOnTimeout([this, ring = std::move(ring)] {
        m_deadline.reset();
        ring();
    });
}

void Alarm::set(Deadline deadline)
{
    if (m_deadline == deadline)
        return;
    m_deadline = deadline;
    if (deadline)
        m_timer.start(
            std::chrono::ceil<std::chrono::milliseconds>(std::clamp<Duration>(*deadline - m_clock.now(), 0s, 24h)));
    else
        m_timer.stop();
}

ReadWatch::ReadWatch(int descriptor, std::function<void()> readable) : m_notifier(descriptor, QSocketNotifier::Read)
{
    QObject::connect(&m_notifier, &QSocketNotifier::activated, std::move(readable));
}

SignalWatch::SignalWatch(std::initializer_list<int> numbers, const std::function<void(int)>& handle)
    : m_numbers(numbers)
{
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) != 0)
        return;
    m_readEnd = Descriptor(ends[0]);
    m_writeEnd = Descriptor(ends[1]);
    m_watch.emplace(ends[0], [this, handle] {
        if (Byte number = 0; ::read(m_readEnd.number(), &number, 1) == 1)
            handle(number);
    });
    signalPipe = ends[1];
    for (const int number : m_numbers)
        std::signal(number, forwardSignal);
}

SignalWatch::~SignalWatch()
{
    for (const int number : m_numbers)
        std::signal(number, SIG_DFL);
}

CalendarWatch::CalendarWatch(const std::function<void()>& stepped)
    : m_timer(::timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC)), m_watch(m_timer.number(), [this, stepped] {
          std::uint64_t expirations = 0;
          if (::read(m_timer.number(), &expirations, sizeof expirations) >= 0 || errno != ECANCELED)
              return;
          arm();
          stepped();
      })
{
    arm();
}

void CalendarWatch::arm()
{
    // It never expires; the kernel cancels it when the clock is set.
    const itimerspec never{.it_value = {.tv_sec = std::numeric_limits<std::time_t>::max()}};
    ::timerfd_settime(m_timer.number(), TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &never, nullptr);
}

} // namespace bridge::app

#include "app/radios/attached_radio.h"

#include "app/ports/tcp_channel.h"
#include "app/radios/threaded_driver.h"

namespace bridge::app {

using Transport = wmbus::RadioKind::Transport;

AttachedRadio::AttachedRadio(wmbus::RadioSpec spec, const wmbus::Tuning& tuning, Clock& clock, Handlers handlers)
    : Radio(std::move(spec)), m_tuning(this->spec().tuning(tuning)), m_clock(clock), m_handlers(std::move(handlers)),
      m_alarm(clock, [this] { onAlarm(); })
{
}

void AttachedRadio::restart()
{
    // A file is not read twice: its telegrams would look new.
    if (spec().kind->transport == Transport::File && (m_channel || m_report.state == State::Ended))
        return;
    m_driver.reset();
    m_channel.reset();
    m_retry.reset();
    m_failure.reset();
    auto channel = openChannel();
    if (!channel)
        return stop(channel.error());
    m_channel = std::move(*channel);
    m_report.state = State::Starting;
    if (!spec().isBridged())
        startDriver();
}

void AttachedRadio::startDriver()
{
    m_driver = makeDriver();
    const Instant now = m_clock.now();
    m_backoff.connected(now);
    if (spec().kind->transport == Transport::Serial || spec().kind->transport == Transport::Process)
        m_silence.reset(now);
    m_awaitsSamples = isLiveStream();
    m_stall = isLiveStream() ? Deadline(now + LongestPauseInSamples) : std::nullopt;
    m_driver->start(now);
    drain();
}

void AttachedRadio::tune(const wmbus::Tuning& tuning)
{
    if (spec().tuning(tuning) == m_tuning)
        return;
    m_tuning = spec().tuning(tuning);
    m_driver && m_driver->retune(m_tuning) ? drain() : restart();
}

std::unique_ptr<wmbus::Driver> AttachedRadio::makeDriver()
{
    auto driver = spec().kind->makeDriver(spec(), m_tuning);
    if (spec().kind->bytesInSecond == nullptr)
        return driver;
    return std::make_unique<ThreadedDriver>(std::move(driver), m_tuning, *m_channel, spec().kind->bytesInSecond(spec()),
                                            [this] { drain(); });
}

Result<std::unique_ptr<Channel>> AttachedRadio::openChannel()
{
    Channel::Handlers handlers{std::bind_front(&AttachedRadio::receive, this),
                               std::bind_front(&AttachedRadio::onEnd, this)};
    // Samples are only handed on to a thread, and each turn would cost more than its copy.
    if (spec().kind->bytesInSecond != nullptr)
        handlers.bytesInTurn = 96U << 10;
    if (spec().isBridged())
        return openTcpChannel(config::PortSpec::parse(spec().place, config::PortSpec::Role::Reader).value(),
                              std::move(handlers), [this] { startDriver(); });
    switch (spec().kind->transport) {
    case Transport::File: return openFileChannel(spec().place, !m_handlers.ended, std::move(handlers));
    case Transport::Serial: return SerialChannel::open(spec().place, {spec().baud()}, std::move(handlers));
    case Transport::Process: return openProcessChannel(commandOf(spec(), m_tuning), std::move(handlers));
    default: return nullptr;
    }
}

bool AttachedRadio::isLiveStream() const
{
    return spec().kind->transport == Transport::Process && spec().kind->bytesInSecond != nullptr;
}

void AttachedRadio::receive(ByteView bytes)
{
    m_awaitsSamples = false;
    if (m_stall)
        m_stall = m_clock.now() + LongestPauseInSamples;
    m_driver->receive(bytes, m_clock.now());
    drain();
}

std::string AttachedRadio::withDiagnosis(const std::string& cause) const
{
    const std::string_view found =
        spec().kind->diagnose != nullptr ? spec().kind->diagnose(m_channel->lastWords()) : "";
    return found.empty() ? cause : fmt::format("{}{}{}", found, cause.empty() ? "" : ": ", cause);
}

void AttachedRadio::onEnd(const std::string& cause)
{
    if (!m_driver) // a bridge that was never reached
        return stop(cause);
    m_stall.reset();
    m_failure = withDiagnosis(cause);
    m_driver->finish(m_clock.now());
    drain();
}

void AttachedRadio::onAlarm()
{
    const Instant now = m_clock.now();
    if (!m_driver)
        return isDue(m_retry, now) ? restart() : m_alarm.set(m_retry);
    if (m_failure && !m_driver->isBusy())
        return stop(*m_failure);
    if (isDue(m_stall, now))
        return stop(withDiagnosis(fmt::format("the stick has given no samples for {} s; check its USB power and cable",
                                              LongestPauseInSamples / 1s)));
    if (isDue(m_silence.deadline(), now)) {
        log(fmt::format("{}: no telegram for 30 minutes; restarting it", m_name));
        m_handlers.restartedForSilence();
        return restart();
    }
    m_driver->poll(now);
    drain();
}

void AttachedRadio::drain()
{
    const Instant now = m_clock.now();
    wmbus::Driver::Output output = m_driver->takeOutput();
    if (m_channel)
        m_channel->write(output.toSend);
    m_report.driver = m_driver->status();
    if (m_report.state == State::Starting && m_report.driver.listening && !m_awaitsSamples) {
        m_report.state = State::Listening;
        m_handlers.stateChanged();
        const bool hadProblem = !std::exchange(m_report.problem, "").empty();
        if (hadProblem || !modeNote().empty())
            m_log.report("listening",
                         fmt::format("{}: listening{}{}", m_name, modeNote().empty() ? "" : "; ", modeNote()), now);
    }

    m_report.clippedSamples += output.clippedSamples;
    for (const auto& skipped : output.skipped)
        note(skipped, now);
    if (!output.heard.empty()) {
        m_report.telegrams += output.heard.size();
        m_report.lastTelegram = now;
        if (m_silence.deadline())
            m_silence.reset(now);
    }
    for (wmbus::Reception& reception : output.heard)
        m_handlers.heard(std::move(reception), m_name);
    // The channel may be calling us, so it is closed from the alarm.
    if (output.failure)
        m_failure = output.failure;
    const Deadline next = earliest(m_driver->deadline(), earliest(m_silence.deadline(), m_stall));
    m_alarm.set(m_failure && !m_driver->isBusy() ? now : next);
}

void AttachedRadio::note(const wmbus::Driver::Skipped& skipped, Instant now)
{
    m_report.faults.count(skipped.fault, skipped.times);
    if ((skipped.line == 0 && isFromTheAir(skipped.fault)) || !m_log.admits(nameOf(skipped.fault), now))
        return;
    const std::string place = skipped.line != 0 ? fmt::format(", line {}", skipped.line) : "";
    m_log.write(nameOf(skipped.fault), fmt::format("{}{}: skipped: {}", m_name, place, explain(skipped.fault)));
}

void AttachedRadio::stop(const std::string& cause)
{
    m_driver.reset();
    m_channel.reset();
    m_silence.stop();
    const bool isFinal = m_handlers.ended || (cause.empty() && spec().kind->transport == Transport::File);
    m_report.state = isFinal ? State::Ended : State::Waiting;
    m_retry = isFinal ? Deadline() : m_backoff.failed(m_clock.now());
    m_alarm.set(m_retry);
    m_handlers.stateChanged();
    if (m_handlers.ended)
        return m_handlers.ended(cause);
    const std::string problem = cause.empty() && !isFinal ? "the command has ended" : cause;
    const bool isNew = std::exchange(m_report.problem, problem) != problem;
    if (isNew && !isFinal)
        m_log.report("problem", fmt::format("{}: {} (it is tried again)", m_name, problem), m_clock.now());
}

std::string AttachedRadio::modeNote() const
{
    const auto& modes = m_report.driver.modes;
    if (!modes || modes->covers(m_tuning.modes))
        return "";
    return fmt::format("it cannot do mode {}, and uses the nearest, {}", m_tuning.modes.text(), modes->text());
}

} // namespace bridge::app

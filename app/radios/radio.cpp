#include "app/radios/radio.h"

#include "app/radios/threaded_driver.h"

namespace bridge::app {

using Transport = wmbus::RadioKind::Transport;

std::string_view nameOf(RadioState state)
{
    constexpr std::array<std::string_view, 4> Names{"starting", "listening", "waiting", "ended"};
    return Names.at(static_cast<std::size_t>(state));
}

Radio::Radio(wmbus::RadioSpec spec, const wmbus::Tuning& tuning, Clock& clock, Handlers handlers)
    : m_spec(std::move(spec)), m_tuning(m_spec.tuning(tuning)), m_clock(clock), m_handlers(std::move(handlers)),
      m_alarm(clock, [this] { onAlarm(); })
{
}

void Radio::restart()
{
    // A file is not read twice: its telegrams would look new.
    if (m_spec.kind->transport == Transport::File && (m_channel || m_report.state == State::Ended))
        return;
    m_driver.reset();
    m_channel.reset();
    m_retry.reset();
    m_failure.reset();
    auto channel = openChannel();
    if (!channel)
        return stop(channel.error());
    m_channel = std::move(*channel);
    m_driver = makeDriver();
    m_report.state = State::Starting;
    const Instant now = m_clock.now();
    m_backoff.connected(now);
    if (m_spec.kind->transport == Transport::Serial || m_spec.kind->transport == Transport::Process)
        m_silence.reset(now);
    m_awaitsSamples = isLiveStream();
    m_stall = isLiveStream() ? Deadline(now + LongestPauseInSamples) : std::nullopt;
    m_driver->start(now);
    drain();
}

void Radio::tune(const wmbus::Tuning& tuning)
{
    if (m_spec.tuning(tuning) == m_tuning)
        return;
    m_tuning = m_spec.tuning(tuning);
    m_driver && m_driver->retune(m_tuning) ? drain() : restart();
}

std::unique_ptr<wmbus::Driver> Radio::makeDriver()
{
    auto driver = m_spec.kind->makeDriver(m_spec, m_tuning);
    if (m_spec.kind->bytesInSecond == nullptr)
        return driver;
    return std::make_unique<ThreadedDriver>(std::move(driver), m_tuning, *m_channel, m_spec.kind->bytesInSecond(m_spec),
                                            [this] { drain(); });
}

Result<std::unique_ptr<Channel>> Radio::openChannel()
{
    Channel::Handlers handlers{std::bind_front(&Radio::receive, this), std::bind_front(&Radio::onEnd, this)};
    // Samples are only handed on to a thread, and each turn would cost more than its copy.
    if (m_spec.kind->bytesInSecond != nullptr)
        handlers.bytesInTurn = 96U << 10;
    switch (m_spec.kind->transport) {
    case Transport::File: return openFileChannel(m_spec.place, !m_handlers.ended, std::move(handlers));
    case Transport::Serial: return SerialChannel::open(m_spec.place, {m_spec.baud()}, std::move(handlers));
    case Transport::Process: return openProcessChannel(commandOf(m_spec, m_tuning), std::move(handlers));
    default: return nullptr;
    }
}

bool Radio::isLiveStream() const
{
    return m_spec.kind->transport == Transport::Process && m_spec.kind->bytesInSecond != nullptr;
}

void Radio::receive(ByteView bytes)
{
    m_awaitsSamples = false;
    if (m_stall)
        m_stall = m_clock.now() + LongestPauseInSamples;
    m_driver->receive(bytes, m_clock.now());
    drain();
}

std::string Radio::withDiagnosis(const std::string& cause) const
{
    const std::string_view found =
        m_spec.kind->diagnose != nullptr ? m_spec.kind->diagnose(m_channel->lastWords()) : "";
    return found.empty() ? cause : fmt::format("{}{}{}", found, cause.empty() ? "" : ": ", cause);
}

void Radio::onEnd(const std::string& cause)
{
    m_stall.reset();
    m_failure = withDiagnosis(cause);
    m_driver->finish(m_clock.now());
    drain();
}

void Radio::onAlarm()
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
        log(fmt::format("{}: no telegram for 30 minutes; restarting it", m_spec.name()));
        m_handlers.restartedForSilence();
        return restart();
    }
    m_driver->poll(now);
    drain();
}

void Radio::drain()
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
                         fmt::format("{}: listening{}{}", m_spec.name(), modeNote().empty() ? "" : "; ", modeNote()),
                         now);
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
        m_handlers.heard(std::move(reception));
    // The channel may be calling us, so it is closed from the alarm.
    if (output.failure)
        m_failure = output.failure;
    const Deadline next = earliest(m_driver->deadline(), earliest(m_silence.deadline(), m_stall));
    m_alarm.set(m_failure && !m_driver->isBusy() ? now : next);
}

void Radio::note(const wmbus::Driver::Skipped& skipped, Instant now)
{
    m_report.faults.count(skipped.fault, skipped.times);
    if ((skipped.line == 0 && isFromTheAir(skipped.fault)) || !m_log.admits(nameOf(skipped.fault), now))
        return;
    const std::string place = skipped.line != 0 ? fmt::format(", line {}", skipped.line) : "";
    m_log.write(nameOf(skipped.fault), fmt::format("{}{}: skipped: {}", m_spec.name(), place, explain(skipped.fault)));
}

void Radio::stop(const std::string& cause)
{
    m_driver.reset();
    m_channel.reset();
    m_silence.stop();
    const bool isFinal = m_handlers.ended || (cause.empty() && m_spec.kind->transport == Transport::File);
    m_report.state = isFinal ? State::Ended : State::Waiting;
    m_retry = isFinal ? Deadline() : m_backoff.failed(m_clock.now());
    m_alarm.set(m_retry);
    m_handlers.stateChanged();
    if (m_handlers.ended)
        return m_handlers.ended(cause);
    const std::string problem = cause.empty() && !isFinal ? "the command has ended" : cause;
    const bool isNew = std::exchange(m_report.problem, problem) != problem;
    if (isNew && !isFinal)
        m_log.report("problem", fmt::format("{}: {} (it is tried again)", m_spec.name(), problem), m_clock.now());
}

std::string Radio::modeNote() const
{
    const auto& modes = m_report.driver.modes;
    if (!modes || modes->covers(m_tuning.modes))
        return "";
    return fmt::format("it cannot do mode {}, and uses the nearest, {}", m_tuning.modes.text(), modes->text());
}

} // namespace bridge::app

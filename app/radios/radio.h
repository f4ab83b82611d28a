#pragma once

#include "app/radios/radio_state.h"
#include "app/system/channel.h"
#include "app/system/log.h"
#include "wmbus/radio/radio_spec.h"
#include "wmbus/radio/supervisor.h"

namespace bridge::app {

/// Gives a driver its port, and keeps the two going: it reconnects, and restarts a radio that has gone quiet.
class Radio {
public:
    using State = RadioState;

    /// A working stick never pauses this long, nor takes longer to start.
    static constexpr Duration LongestPauseInSamples = 5s;

    struct Handlers {
        std::function<void(wmbus::Reception)> heard;
        std::function<void()> restartedForSilence = [] {};
        std::function<void()> stateChanged = [] {};
        /// If set, nothing is tried again: the first end or failure is reported here. No cause is a plain end.
        std::function<void(const std::string&)> ended;
    };

    struct Report {
        State state = State::Starting;
        /// Why it is waiting.
        std::string problem;
        wmbus::Driver::Status driver;
        std::uint64_t telegrams = 0;
        Deadline lastTelegram;
        Tally<wmbus::RadioFault> faults;
        std::uint64_t clippedSamples = 0;
    };

    Radio(wmbus::RadioSpec spec, const wmbus::Tuning& tuning, Clock& clock, Handlers handlers);

    void restart();
    /// Restarts the radio if this changes what it should do.
    void tune(const wmbus::Tuning& tuning);
    void clearCounters()
    {
        m_report.faults = {};
        m_report.clippedSamples = 0;
    }

    const wmbus::RadioSpec& spec() const { return m_spec; }
    const Report& report() const { return m_report; }
    /// Says so, if the radio cannot do the modes that it was asked for.
    std::string modeNote() const;

private:
    std::unique_ptr<wmbus::Driver> makeDriver();
    Result<std::unique_ptr<Channel>> openChannel();
    void onAlarm();
    void onEnd(const std::string& cause);
    void receive(ByteView bytes);
    bool isLiveStream() const;
    std::string withDiagnosis(const std::string& cause) const;
    void drain();
    void note(const wmbus::Driver::Skipped& skipped, Instant now);
    void stop(const std::string& cause);

    wmbus::RadioSpec m_spec;
    wmbus::Tuning m_tuning;
    Clock& m_clock;
    Handlers m_handlers;
    Report m_report;
    LimitedLog m_log;
    wmbus::Backoff m_backoff;
    wmbus::SilenceWatch m_silence;
    Deadline m_retry;
    /// A stick on weak USB power stops delivering while its program lives on.
    Deadline m_stall;
    bool m_awaitsSamples = false;
    std::optional<std::string> m_failure;
    Alarm m_alarm;
    std::unique_ptr<Channel> m_channel;
    std::unique_ptr<wmbus::Driver> m_driver;
};

} // namespace bridge::app

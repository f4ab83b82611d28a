#pragma once

#include "app/radios/radio.h"
#include "app/system/channel.h"

namespace bridge::app {

/// Gives a driver its port, and keeps the two going: it reconnects, and restarts a radio that has gone quiet.
class AttachedRadio : public Radio {
public:
    /// A working stick never pauses this long, nor takes longer to start.
    static constexpr Duration LongestPauseInSamples = 5s;

    AttachedRadio(wmbus::RadioSpec spec, const wmbus::Tuning& tuning, Clock& clock, Handlers handlers);

    void restart() override;
    void tune(const wmbus::Tuning& tuning) override;
    void clearCounters() override
    {
        m_report.faults = {};
        m_report.clippedSamples = 0;
    }
    const Report& report() const override { return m_report; }
    std::string modeNote() const override;

private:
    std::unique_ptr<wmbus::Driver> makeDriver();
    Result<std::unique_ptr<Channel>> openChannel();
    void startDriver();
    void onAlarm();
    void onEnd(const std::string& cause);
    void receive(ByteView bytes);
    bool isLiveStream() const;
    std::string withDiagnosis(const std::string& cause) const;
    void drain();
    void note(const wmbus::Driver::Skipped& skipped, Instant now);
    void stop(const std::string& cause);

    std::string m_name = name();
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

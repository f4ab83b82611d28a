#pragma once

#include "app/radios/radio_state.h"
#include "app/system/clock.h"
#include "app/system/log.h"
#include "wmbus/radio/radio_spec.h"
#include "wmbus/radio/supervisor.h"

namespace bridge::app {

/// A source of telegrams, as a user names it: a device, a file or a program; or a port or topic that radios send to.
class Radio {
public:
    using State = RadioState;

    struct Handlers {
        /// With the name of the radio, or of the sender on the network.
        std::function<void(wmbus::Reception, const std::string&)> heard;
        std::function<void()> restartedForSilence = [] {};
        /// Also for a new sender.
        std::function<void()> stateChanged = [] {};
        /// If set, nothing is tried again: the first end or failure is reported here. No cause is a plain end.
        std::function<void(const std::string&)> ended;
    };

    struct Traffic {
        std::uint64_t telegrams = 0;
        Deadline lastTelegram;
        Tally<wmbus::RadioFault> faults;
    };
    struct Report : Traffic {
        State state = State::Starting;
        /// Why it is waiting.
        std::string problem;
        wmbus::Driver::Status driver;
        std::uint64_t clippedSamples = 0;
    };

    static Result<wmbus::RadioSpec> parse(std::string_view text);
    static Result<> check(std::string_view text);
    /// It hears nothing before `restart`.
    static std::unique_ptr<Radio> make(wmbus::RadioSpec spec, const wmbus::Tuning& tuning, Clock& clock,
                                       Handlers handlers);

    explicit Radio(wmbus::RadioSpec spec) : m_spec(std::move(spec)) {}
    virtual ~Radio() = default;
    Radio(const Radio&) = delete;
    Radio& operator=(const Radio&) = delete;

    virtual void restart() = 0;
    /// Restarts the radio if this changes what it should do.
    virtual void tune(const wmbus::Tuning& /*tuning*/) {}
    virtual void clearCounters() = 0;
    virtual const Report& report() const = 0;
    /// Says so, if the radio cannot do the modes that it was asked for.
    virtual std::string modeNote() const { return {}; }
    virtual std::string name() const { return m_spec.name(); }

    const wmbus::RadioSpec& spec() const { return m_spec; }

    Deadline startedAt;

private:
    wmbus::RadioSpec m_spec;
};

} // namespace bridge::app

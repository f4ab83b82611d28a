#pragma once

#include "app/radios/radio.h"

namespace bridge::app {

/// A port or a topic that boards and forwarders send to. Its own report is the sum of theirs.
class NetworkRadio : public Radio {
public:
    /// Further ones are heard too, under the name of the port or topic.
    static constexpr std::size_t MostSenders = 64;

    struct Sender : Traffic {
        wmbus::RateLimit rate;
    };
    using Senders = std::map<std::string, Sender>;

    NetworkRadio(wmbus::RadioSpec spec, Clock& clock, Handlers handlers);

    void clearCounters() override;
    const Report& report() const override { return m_report; }
    /// By address or topic. Each has sent a telegram, or is expected to.
    const Senders& senders() const { return m_senders; }
    void expect(const std::string& sender);
    /// Those that `check` misses.
    virtual void forgetSilent(Instant now);

    /// A whole datagram or message.
    void receiveWhole(const std::string& sender, ByteView payload);
    void skip(const std::string& sender, const wmbus::Driver::Skipped& skipped);
    /// An empty one means that it listens.
    void setProblem(const std::string& problem);

protected:
    std::unique_ptr<wmbus::Driver> makeDriver() const { return spec().kind->makeDriver(spec(), {}); }
    /// True, if it had a telegram.
    bool drain(const std::string& sender, wmbus::Driver& driver);
    Clock& clock() const { return m_clock; }
    const Handlers& handlers() const { return m_handlers; }

private:
    Clock& m_clock;
    Handlers m_handlers;
    Report m_report;
    Senders m_senders;
    Sender m_others;
    LimitedLog m_log;
};

/// The link to the broker subscribes for it, and hands it the messages.
class RadioTopic : public NetworkRadio {
public:
    using NetworkRadio::NetworkRadio;

    void restart() override
    {
        if (report().state == State::Starting)
            noteNoBroker();
    }
    void noteNoBroker() { setProblem("the broker is not connected"); }
    void receiveMessage(std::string_view topic, ByteView payload, bool isRetained);
};

} // namespace bridge::app

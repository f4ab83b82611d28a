#pragma once

#include "config/mqtt_options.h"

namespace bridge::app {

/// How much of MQTT is spoken with a broker.
struct Dialect {
    /// Only version 5 says when it refuses a message, but older brokers do not speak it.
    bool isVersion5 = true;
    bool retains = true;
    int qos = 1;

    /// What it lacks, for `status`.
    std::string shortfall() const;
};

/// What a broker has shown itself to dislike, by ending a connection.
enum class Dislike { Nothing, Version5, Retain, Qos, Unsaid };

/// Finds the most that a broker takes. One that hangs up without a word may be old, or may only be starting.
class DialectSearch {
public:
    explicit DialectSearch(const config::MqttOptions& options);

    const Dialect& dialect() const { return m_dialect; }
    /// True, if there is another dialect to try at once.
    bool noteEnd(Dislike dislike);
    /// False, if this dialect was only a guess: now that the broker is surely up, the search starts again.
    bool accept();

private:
    bool guess();

    Dialect m_best;
    Dialect m_dialect;
    int m_hangUps = 0;
    bool m_hasGuessed = false;
    bool m_isSecondSearch = false;
};

} // namespace bridge::app

#pragma once

#include "base/result.h"
#include "base/time.h"

#include <optional>

namespace bridge::config {

/// mqtt[s]://HOST[:PORT][,discovery]
struct BrokerSpec {
    std::string host;
    std::uint16_t port = 0;
    bool usesTls = false;
    /// Meters are announced to Home Assistant.
    bool announces = false;

    static Result<BrokerSpec> parse(std::string_view text);
    std::string name() const;
};

struct MqttOptions {
    std::optional<BrokerSpec> broker;
    std::string user;
    std::string passwordFile;
    /// Without it, the system's authorities.
    std::string caFile;
    std::string prefix = "wmbus-bridge";
    std::string discoveryPrefix = "homeassistant";
    /// Between two states of one meter.
    std::chrono::seconds leastInterval{0};

    /// Whether the entries fit together.
    Result<> check() const;
};

/// Without the slash at its end, if it has one.
Result<std::string> parseTopicPrefix(std::string_view text);

} // namespace bridge::config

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
    /// In its place, one that was typed on the page.
    std::string password;
    /// Without it, the system's authorities.
    std::string caFile;
    /// For a broker that wants a client certificate.
    std::string certificateFile;
    std::string keyFile;
    /// Without it, one is made of the serial number.
    std::string clientId;
    std::string prefix = "wmbus-bridge";
    std::string discoveryPrefix = "homeassistant";
    /// Between two states of one meter.
    std::chrono::seconds leastInterval{0};
    /// Messages in a second; 0 sets no limit beyond our own pace.
    int rate = 0;
    /// For a broker that lacks these, and does not say so.
    bool retains = true;
    int qos = 1;

    /// By its name in the config file.
    Result<> set(std::string_view name, const std::string& text);
    static bool takesText(std::string_view name);
    /// Whether the entries fit together.
    Result<> check() const;
};

} // namespace bridge::config

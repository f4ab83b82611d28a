#pragma once

#include "app/operations/meter_view.h"

#include <map>

/// What is published to an MQTT broker.
namespace bridge::app::json {

constexpr std::string_view Online = "online";
constexpr std::string_view Offline = "offline";

/// No user's text is part of a topic.
struct Topics {
    std::string prefix;
    std::string discoveryPrefix;
    MeterId receiver;

    std::string root() const { return fmt::format("{}/{}", prefix, receiver.text()); }
    std::string status() const { return root() + "/status"; }
    std::string stateOf(const Address& meter) const { return root() + "/meters/" + meter.text(); }
    std::string statusOf(const Address& meter) const { return stateOf(meter) + "/status"; }
    std::string announcementOf(const Address& meter) const;
    std::string birth() const { return discoveryPrefix + "/status"; }
};

/// Each quantity that a meter has sent, with the one whose unit it has.
using QuantitySet = std::map<wmbus::MainQuantity, wmbus::MainQuantity>;

std::string stateMessage(const MeterView& meter);
/// One Home Assistant device, with a sensor for each of the quantities, and one for each alarm that it can give.
std::string announcementMessage(const meterdb::Meter& announced, const QuantitySet& quantities, const Topics& topics);

} // namespace bridge::app::json

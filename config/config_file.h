#pragma once

#include "config/display_spec.h"
#include "config/mqtt_options.h"
#include "config/port_spec.h"
#include "config/receiver_model.h"
#include "config/setting_values.h"

#include <functional>
#include <map>

namespace bridge::config {

/// What the config file and the flags of `run` can say.
struct RunOptions {
    static constexpr std::size_t LargestCapacity = 1'000'000;

    std::string state;
    std::vector<std::string> radios;
    std::vector<PortSpec> slaves;
    std::optional<PortSpec> master;
    std::vector<PortSpec> modbus;
    std::vector<PortSpec> forward;
    MqttOptions mqtt;
    std::optional<PortSpec> web;
    bool install = false;
    std::optional<MeterId> serialNumber;
    std::size_t capacity = 10'000;
    ReceiverModel model;
    std::string framebuffer;
    std::optional<DisplaySpec> display;
    std::string keypad;
    std::map<Setting, SettingValue> settings;
    /// Of the config file.
    CalendarTime editedAt = {};
};

/// Radios are known to another folder; it says whether it can read one's specification.
using RadioCheck = std::function<Result<>(std::string_view)>;

/// `text` is UTF-8. An error starts with the file's name and the line.
Result<RunOptions> parseConfigFile(std::string_view text, std::string_view fileName, const RadioCheck& checkRadio);

Result<MeterId> parseSerialNumber(std::string_view text);

} // namespace bridge::config

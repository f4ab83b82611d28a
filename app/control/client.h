#pragma once

#include "app/control/json.h"
#include "base/result.h"

#include <memory>

namespace bridge::app {

/// A command's way to the appliance: its socket while it runs, else its store.
class ControlClient {
public:
    enum class Need {
        Running,
        /// Running, or stored.
        Existing,
        /// A state folder that is not there is made.
        Any,
    };

    static Result<std::unique_ptr<ControlClient>> open(const std::string& state, Need need);

    ControlClient() = default;
    virtual ~ControlClient() = default;
    ControlClient(const ControlClient&) = delete;
    ControlClient& operator=(const ControlClient&) = delete;

    virtual Result<QJsonObject> ask(const QJsonObject& request) = 0;
    virtual bool isRunning() const = 0;

    /// Every page of the meter list.
    Result<QJsonArray> allMeters(bool showKeys);
};

/// One request on a connection of its own.
Result<QJsonObject> askAppliance(const std::string& state, ControlClient::Need need, const QJsonObject& request);

} // namespace bridge::app

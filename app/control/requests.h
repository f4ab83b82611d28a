#pragma once

#include "app/control/json.h"
#include "app/service/appliance.h"

/// What the commands ask of an appliance, running or not: a JSON object with an "op" in, one out.
/// Both ends are the same program, so this is no public interface.
namespace bridge::app {

class FrontPanel;

struct ControlTarget {
    Core& core;
    /// Null while the appliance is not running.
    Appliance* appliance = nullptr;
    FrontPanel* panel = nullptr;
};

using Reply = std::function<void(const Result<QJsonObject>&)>;

struct Request {
    ControlTarget target;
    QJsonObject body;
    Reply reply;

    std::string text(const char* field) const { return textOf(body.value(field)); }
    bool flag(const char* field) const { return body.value(field).toBool(); }
    const meterdb::Receiver& receiver() const { return target.core.receiver(); }
    Instant now() const { return target.core.clock().now(); }

    /// Replies, once the edit is stored and applied, with what `result` then gives.
    void commit(
        meterdb::Edit edit, std::function<QJsonObject()> result = [] { return QJsonObject(); }) const;
};

QJsonObject withWarnings(QJsonObject reply, const std::vector<std::string>& warnings);

void handleRequest(const Request& request);

void reportStatus(const Request& request);
void listSettings(const Request& request);
void changeSettings(const Request& request);
void startInstallation(const Request& request);
void stopInstallation(const Request& request);
void listMeters(const Request& request);
void showMeter(const Request& request);
void putMeter(const Request& request);
void replaceMeter(const Request& request);
void deleteMeters(const Request& request);
void importMeters(const Request& request);
void makeBackup(const Request& request);
void restoreBackup(const Request& request);

} // namespace bridge::app

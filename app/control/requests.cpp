#include "app/control/requests.h"

namespace bridge::app {
namespace {

void resetToFactory(const Request& request)
{
    request.commit([](meterdb::Draft& draft) {
        draft.factoryReset();
        return Result<>();
    });
}

void rebootAppliance(const Request& request)
{
    request.target.appliance->reboot();
    request.reply(QJsonObject());
}

void clearCounters(const Request& request)
{
    request.target.appliance->clearCounters();
    request.reply(QJsonObject());
}

struct Operation {
    std::string_view name;
    void (*handle)(const Request&);
    bool needsAppliance = false;
};

constexpr auto Operations = std::to_array<Operation>({
    {"status", reportStatus, true},
    {"counters.clear", clearCounters, true},
    {"reboot", rebootAppliance, true},
    {"reset", resetToFactory},
    {"settings.list", listSettings},
    {"settings.set", changeSettings},
    {"install.start", startInstallation},
    {"install.stop", stopInstallation},
    {"meters.list", listMeters},
    {"meters.show", showMeter},
    {"meters.put", putMeter},
    {"meters.delete", deleteMeters},
});

} // namespace

void Request::commit(meterdb::Edit edit, std::function<QJsonObject()> result) const
{
    target.core.committer().submit(meterdb::Origin::Local, std::move(edit),
                                   [send = reply, result = std::move(result)](const meterdb::Commit& commit) {
                                       send(commit.applied() ? Result<QJsonObject>(result())
                                                             : failure("{}; nothing was changed", commit.cause));
                                   });
}

void handleRequest(const Request& request)
{
    const auto* operation = std::ranges::find(Operations, request.text("op"), &Operation::name);
    if (operation == Operations.end())
        return request.reply(
            failure("the running appliance does not know this request; restart it, if it was upgraded"));
    if (operation->needsAppliance && request.target.appliance == nullptr)
        return request.reply(failure("the appliance is not running on {}", request.target.core.folder().string()));
    operation->handle(request);
}

} // namespace bridge::app

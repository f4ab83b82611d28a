#include "app/control/requests.h"

#include "app/panel/front_panel.h"
#include "app/panel/screen_json.h"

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

void pressKeys(const Request& request)
{
    std::vector<lcd::KeyPress> keys;
    for (const auto name : request.body.value("keys").toArray()) {
        const auto key = lcd::KeyPress::parse(textOf(name));
        if (!key)
            return request.reply(failure(key));
        keys.push_back(*key);
    }
    request.target.panel->press(keys, [reply = request.reply](const lcd::Screen& screen) { reply(toJson(screen)); });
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
    {"panel", pressKeys, true},
    {"reset", resetToFactory},
    {"settings.list", listSettings},
    {"settings.set", changeSettings},
    {"install.start", startInstallation},
    {"install.stop", stopInstallation},
    {"meters.list", listMeters},
    {"meters.show", showMeter},
    {"meters.put", putMeter},
    {"meters.replace", replaceMeter},
    {"meters.delete", deleteMeters},
    {"meters.import", importMeters},
    {"backup", makeBackup},
    {"restore", restoreBackup},
});

} // namespace

void Request::commit(meterdb::Edit edit, std::function<QJsonObject()> result) const
{
    const auto done = [send = reply, result = std::move(result)](const meterdb::Commit& commit) {
        if (!commit.applied())
            return send(failure("{}; nothing was changed", commit.cause));
        send(withWarnings(result(), commit.warnings));
    };
    target.core.committer().submit(meterdb::Origin::Local, std::move(edit), done);
}

QJsonObject withWarnings(QJsonObject reply, const std::vector<std::string>& warnings)
{
    QJsonArray all = reply.value("warnings").toArray();
    for (const std::string& warning : warnings)
        all.append(toQt(warning));
    if (!all.isEmpty())
        reply["warnings"] = all;
    return reply;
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

#include "app/operations/operations.h"

namespace bridge::app {
namespace {

using config::Setting;
using config::SettingRow;

SettingView viewOfSetting(Setting setting, const meterdb::Receiver& receiver, Instant now, bool withSecrets)
{
    const SettingRow& row = config::rowOf(setting);
    if (row.type == SettingRow::Type::Key && !receiver.settings().globalKey())
        return {setting, "none"};
    if (row.access == SettingRow::Access::Secret && !withSecrets)
        return {setting, std::nullopt};
    return {setting, config::formatValue(row, receiver.valueOf(setting, now))};
}

InstallationState installationState(StoredReceiver& stored)
{
    const config::SettingValue left = stored.receiver().valueOf(Setting::InstallLeft, stored.clock().now());
    return {Minutes(std::get<std::int64_t>(left)), stored.receiver().meters().size()};
}

} // namespace

void Operations::perform(const ListSettings& request, const ReplyTo<ListSettings>& reply)
{
    SettingList list;
    for (const SettingRow& row : config::settingTable())
        list.settings.push_back(viewOfSetting(row.id, receiver(), now(), request.withSecrets));
    reply(list);
}

void Operations::perform(const ChangeSettings& request, const ReplyTo<ChangeSettings>& reply)
{
    const auto views = [settings = request.settings, &stored = m_target.stored] {
        std::vector<SettingView> shown;
        shown.reserve(settings.size());
        for (const NewSetting& entry : settings)
            shown.push_back(viewOfSetting(entry.setting, stored.receiver(), stored.clock().now(), false));
        return shown;
    };
    const auto edit = [request](meterdb::Draft& draft) {
        draft.consentToLoss(request.acceptsLoss);
        for (const auto& [setting, value] : request.settings)
            if (auto done = draft.set(setting, value); !done)
                return done;
        return Result<>();
    };
    commit(edit, thenReply(reply, [views, before = views()](const std::vector<std::string>& warnings) {
               return ChangedSettings{before, views(), warnings};
           }));
}

void Operations::perform(const StartInstallation& request, const ReplyTo<StartInstallation>& reply)
{
    // The filter is always set, so that one from an earlier installation cannot hide meters.
    meterdb::InstallationPlan plan = request.plan;
    plan.filter = plan.filter.value_or(config::InstallFilter());
    const auto edit = [plan](meterdb::Draft& draft) { return draft.startInstallation(plan); };
    commit(edit, thenReply(reply, [&stored = m_target.stored](const auto&) { return installationState(stored); }));
}

void Operations::perform(const StopInstallation& /*request*/, const ReplyTo<StopInstallation>& reply)
{
    const auto edit = [](meterdb::Draft& draft) {
        draft.stopInstallation();
        return Result<>();
    };
    commit(edit, thenReply(reply, [&stored = m_target.stored](const auto&) { return installationState(stored); }));
}

} // namespace bridge::app

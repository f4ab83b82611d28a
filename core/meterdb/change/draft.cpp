#include "meterdb/change/draft.h"

#include "meterdb/change/config_entries.h"

namespace bridge::meterdb {

using config::Setting;

void Draft::noteLockOut(const Meter* meter, std::string_view key, bool hasNext)
{
    if (meter == nullptr)
        return;
    // Nobody removes a key by mistyping it.
    if (hasNext)
        m_consequences.lose(
            Loss::Kind::WorkingKey,
            fmt::format("replace the {} that opens meter {} by one that does not", key, meter->address.text()));
    else if (!m_consequences.hasNotes())
        m_consequences.note(fmt::format("the {} that opened meter {} is removed", key, meter->address.text()));
}

Result<> Draft::set(Setting setting, const config::SettingValue& value)
{
    const config::SettingRow& row = config::rowOf(setting);
    if (!row.isWritable())
        return failure("{} can only be read", row.name);
    const auto valid = config::validate(row, value);
    if (!valid)
        return failure(valid);

    if (setting == Setting::InstallLeft) {
        if (const Minutes length(std::get<std::int64_t>(*valid)); length > 0min)
            m_configuration.installUntil = m_now + length;
        else
            stopInstallation();
    } else if (row.access != config::SettingRow::Access::Obsolete) {
        m_configuration.settings.set(setting, *valid);
    }
    const config::Settings& before = m_receiver.settings();
    if (setting == Setting::GlobalKey && before.globalKey())
        noteLockOut(m_keyGuard.lockedOutByGlobal(*before.globalKey(), settings().globalKey()), "global key",
                    settings().globalKey().has_value());
    if (setting == Setting::HistoryDays && settings().number(setting) < before.number(setting) &&
        m_receiver.meters().size() > 0)
        m_consequences.lose(Loss::Kind::History, settings().number(setting) == 0
                                                     ? "delete all daily readings"
                                                     : fmt::format("delete any daily readings older than {} days",
                                                                   settings().number(setting)));
    m_change.setsGlobalKey = m_change.setsGlobalKey || setting == Setting::GlobalKey;
    if (setting == Setting::PrimaryAddress)
        m_list.notePrimaryGiven({static_cast<Byte>(settings().number(setting))});
    m_keepsTag = m_keepsTag || setting == Setting::ConfigurationTag;
    return {};
}

Result<> Draft::startInstallation(const InstallationPlan& plan)
{
    const Minutes length = plan.length.value_or(settings().minutes(Setting::InstallTime));
    if (!plan.isContinuous && length == 0min)
        return failure("an installation cannot last 0 minutes");
    if (auto done = plan.filter ? set(Setting::InstallFilter, plan.filter->packed()) : Result<>(); !done)
        return done;
    if (plan.deletesAllMeters)
        m_list.clear();
    stopInstallation();
    return plan.isContinuous ? set(Setting::InstallContinuous, 1) : set(Setting::InstallLeft, length.count());
}

void Draft::stopInstallation()
{
    m_configuration.installUntil.reset();
    m_configuration.settings.set(Setting::InstallContinuous, 0);
}

void Draft::factoryReset()
{
    // Radios and ports stay, so that the master is not cut off.
    std::erase_if(m_configuration.connections, std::mem_fn(&config::Connection::isDestination));
    m_configuration = {.settings = config::Settings(settings().digits(Setting::SerialNumber), Key::random()),
                       .fromConfigFile = afterFactoryReset(m_configuration.fromConfigFile),
                       .connections = m_configuration.connections};
    m_change = {.replacement = Snapshot(), .isFactoryReset = true};
}

std::vector<std::string> Draft::warnings() const
{
    std::vector<std::string> all = m_consequences.warnings();
    std::ranges::move(m_list.sharedPrimaries(), std::back_inserter(all));
    std::ranges::move(m_list.keysApartFromNames(), std::back_inserter(all));
    return all;
}

Change Draft::finish(Origin origin) &&
{
    const Configuration& before = m_receiver.configuration();
    const bool changed =
        !m_change.isEmpty() || settings() != before.settings || m_configuration.installUntil != before.installUntil;
    if (changed && origin != Origin::Wire && !m_keepsTag)
        m_configuration.settings.set(Setting::ConfigurationTag, 0);
    if (m_change.setsGlobalKey)
        m_receiver.meters().forEach([&](const Meter& meter) {
            if (meter.heard.trust.proof && reliesOn(meter.heard.trust, KeyRole::Global))
                m_change.trustCleared.insert(meter.address);
            return true;
        });
    if (m_change.deletesAllMeters || !m_change.meters.empty() || !m_change.expected.empty())
        m_change.highestSlot = m_list.highestSlot();
    if (m_change.replacement)
        m_change.replacement->setup.configuration = std::move(m_configuration);
    else if (m_configuration != before)
        m_change.configuration = std::move(m_configuration);
    return std::move(m_change);
}

} // namespace bridge::meterdb

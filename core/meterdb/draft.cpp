// The operations on settings and on the appliance as a whole.
#include "meterdb/draft.h"

namespace bridge::meterdb {

using config::Setting;

Draft::Draft(const Receiver& receiver, Instant now)
    : m_receiver(receiver), m_now(now), m_configuration(receiver.configuration()),
      m_primaryUse(receiver.meters().primaryUse()),
      m_meterCount(receiver.meters().size() + receiver.meters().expected().size())
{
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
    m_delta.globalKeySet = m_delta.globalKeySet || setting == Setting::GlobalKey;
    m_keepsTag = m_keepsTag || setting == Setting::ConfigurationTag;
    return {};
}

void Draft::setSerialNumber(MeterId serialNumber)
{
    if (settings().digits(Setting::SecondaryAddress) == settings().digits(Setting::SerialNumber))
        m_configuration.settings.set(Setting::SecondaryAddress, serialNumber.digits);
    m_configuration.settings.set(Setting::SerialNumber, serialNumber.digits);
}

Result<> Draft::adoptConfigFile(const std::map<Setting, config::SettingValue>& entries)
{
    const auto applied = std::exchange(m_configuration.fromConfigFile, {});
    for (const auto& [setting, value] : entries) {
        const config::SettingRow& row = config::rowOf(setting);
        const std::string name(row.name);
        const std::string& text = m_configuration.fromConfigFile[name] = config::formatValue(row, value);
        if (applied.contains(name) && applied.at(name) == text)
            continue;
        if (auto done = set(setting, value); !done)
            return done;
    }
    return {};
}

Result<> Draft::startInstallation(std::optional<Minutes> length)
{
    if (length == 0min)
        return failure("an installation cannot last 0 minutes");
    stopInstallation();
    return length ? set(Setting::InstallLeft, length->count()) : set(Setting::InstallContinuous, 1);
}

void Draft::stopInstallation()
{
    m_configuration.installUntil.reset();
    m_configuration.settings.set(Setting::InstallContinuous, 0);
}

void Draft::factoryReset()
{
    deleteAllMeters();
    m_configuration = {
        config::Settings(settings().digits(Setting::SerialNumber), Key::random()), {}, m_configuration.fromConfigFile};
    m_delta = {.dropsMeters = true, .dropsFormats = true, .observations = Observations()};
}

Result<> Draft::restore(Delta snapshot)
{
    if (const std::size_t count = snapshot.meters.size() + snapshot.expected.size(); count > m_receiver.capacity())
        return failure("the backup holds {} meters, and this appliance has room for {}: raise its capacity", count,
                       m_receiver.capacity());
    if (!snapshot.configuration)
        return failure("the backup holds no settings");
    // This unit's config file was applied already, and must not override the backup at the next start.
    snapshot.configuration->fromConfigFile = m_configuration.fromConfigFile;
    m_configuration = *snapshot.configuration;
    m_delta = std::move(snapshot);
    m_delta.clock.reset();
    m_keepsTag = true;
    return {};
}

Delta Draft::finish(Origin origin) &&
{
    const bool changed = m_delta.changesSetup() || m_configuration != m_receiver.configuration();
    if (changed && origin != Origin::Wire && !m_keepsTag)
        m_configuration.settings.set(Setting::ConfigurationTag, 0);
    if (m_configuration != m_receiver.configuration())
        m_delta.configuration = std::move(m_configuration);
    return std::move(m_delta);
}

} // namespace bridge::meterdb

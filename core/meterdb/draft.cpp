// The operations on settings and on the appliance as a whole.
#include "meterdb/draft.h"

namespace bridge::meterdb {

using config::Setting;

namespace {

/// Among the config file's entries, it says that a backup has come since, and that the next start must not undo it.
const std::string RestoredMark = "restored";

} // namespace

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
        if (applied.contains(RestoredMark) || (applied.contains(name) && applied.at(name) == text))
            continue;
        if (setting == Setting::SerialNumber)
            setSerialNumber({static_cast<std::uint32_t>(std::get<std::int64_t>(value))});
        else if (auto done = set(setting, value); !done)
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

Result<> Draft::restore(Delta snapshot, const ClockMark& present, bool isRunning)
{
    if (const std::size_t count = snapshot.meters.size() + snapshot.expected.size(); count > m_receiver.capacity())
        return failure("the backup holds {} meters, and this appliance has room for {}: raise its capacity", count,
                       m_receiver.capacity());
    // Its times move to our time line. With a calendar that is behind the backup's, nobody can tell the readings' age.
    const ClockMark& saved = snapshot.clock.value();
    const Duration shift = present.at - saved.timeUntil(present) - saved.at;
    for (auto& [address, heard] : snapshot.heard) {
        heard.age(-shift);
        if (present.calendar < saved.calendar - 1h)
            heard.readings.clear();
    }
    Configuration restored = snapshot.configuration.value();
    if (restored.installUntil)
        *restored.installUntil += shift;
    restored.fromConfigFile = m_configuration.fromConfigFile;
    if (!isRunning)
        restored.fromConfigFile[RestoredMark] = "yes";
    snapshot.configuration = m_configuration = restored;
    m_delta = std::move(snapshot);
    m_delta.clock.reset();
    m_keepsTag = true;
    return {};
}

Delta Draft::finish(Origin origin) &&
{
    const Configuration& before = m_receiver.configuration();
    const bool changed =
        m_delta.changesSetup() || settings() != before.settings || m_configuration.installUntil != before.installUntil;
    if (changed && origin != Origin::Wire && !m_keepsTag)
        m_configuration.settings.set(Setting::ConfigurationTag, 0);
    if (m_configuration != before)
        m_delta.configuration = std::move(m_configuration);
    return std::move(m_delta);
}

} // namespace bridge::meterdb

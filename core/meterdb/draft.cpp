// The operations on settings and on the appliance as a whole.
#include "meterdb/draft.h"

namespace bridge::meterdb {

using config::Setting;

namespace {

/// Among the config file's entries, it says that a backup has come since, and that the next start must not undo it.
const std::string RestoredMark = "restored";

/// Moves a backup's times to our time line, and gives by how much. Readings whose age nobody can tell are left out.
Duration moveToPresent(Readings& readings, const SavedClock& saved, const ClockMark& present)
{
    ClockMark tolerant = present;
    tolerant.calendar += 1h; // two units' clocks never quite agree
    const Instant unknownUntil = !saved.mark.canTellTimeUntil(tolerant) ? Instant::max()
                                 : saved.doubt                          ? saved.doubt->until
                                                                        : Instant::min();
    const Duration shift = present.at - saved.mark.timeUntil(present) - saved.mark.at;
    for (auto& [address, heard] : readings.heard) {
        std::erase_if(heard.readings, [&](const Reading& reading) { return reading.heard.at <= unknownUntil; });
        heard.age(-shift);
    }
    return shift;
}

} // namespace

Draft::Draft(const Receiver& receiver, Instant now)
    : m_receiver(receiver), m_now(now), m_configuration(receiver.configuration()),
      m_primaryUse(receiver.meters().primaryUse()), m_meterCount(receiver.meters().sizeWithExpected())
{
    reserveSlotsUpTo(receiver.meters().slots().highest());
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
    m_change.setsGlobalKey = m_change.setsGlobalKey || setting == Setting::GlobalKey;
    if (setting == Setting::PrimaryAddress && settings().number(setting) <= PrimaryAddress::Highest)
        m_givenPrimaries.set(static_cast<std::size_t>(settings().number(setting)));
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
        const std::string& text = m_configuration.fromConfigFile[name] = fingerprintOf(row, value);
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
    m_configuration = {
        config::Settings(settings().digits(Setting::SerialNumber), Key::random()), {}, m_configuration.fromConfigFile};
    m_change = {.replacement = Snapshot(), .isFactoryReset = true};
}

void Draft::takeOver(Configuration configuration, bool isRunning)
{
    configuration.fromConfigFile = m_configuration.fromConfigFile;
    configuration.web = m_configuration.web;
    if (!isRunning)
        configuration.fromConfigFile[RestoredMark] = "yes";
    m_configuration = std::move(configuration);
    m_keepsTag = true;
}

Result<> Draft::restore(Snapshot snapshot, const ClockMark& present, bool isRunning)
{
    if (const std::size_t count = snapshot.setup.meterCount(); count > m_receiver.capacity())
        return failure("the backup holds {} meters, and this appliance has room for {}: raise its capacity", count,
                       m_receiver.capacity());
    giveMissingSlots(snapshot.setup);
    // Its PLCs may still read the slots of meters that came after the backup.
    if (snapshot.setup.configuration.value().settings.digits(Setting::SerialNumber) ==
        settings().digits(Setting::SerialNumber))
        snapshot.setup.highestSlot = std::max(snapshot.setup.highestSlot, m_givenSlots.highest());
    const std::int64_t daysKept = settings().number(Setting::HistoryDays);
    takeOver(snapshot.setup.configuration.value(), isRunning);
    // The daily readings are in no backup, so what a shorter span deletes would be gone for good.
    if (m_receiver.meters().size() > 0 && settings().number(Setting::HistoryDays) < daysKept) {
        m_configuration.settings.set(Setting::HistoryDays, daysKept);
        m_notes.push_back(fmt::format("history-days stays {}: the backup's would delete daily readings", daysKept));
    }
    if (!snapshot.clock) {
        snapshot.readings.heard.clear();
        m_configuration.installUntil.reset();
    }
    const Duration shift = moveToPresent(snapshot.readings, snapshot.clock.value_or(SavedClock{present}), present);
    if (m_configuration.installUntil)
        *m_configuration.installUntil += shift;
    m_change = {.replacement = std::move(snapshot)};
    return {};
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
        m_change.highestSlot = m_givenSlots.highest();
    if (m_change.replacement)
        m_change.replacement->setup.configuration = std::move(m_configuration);
    else if (m_configuration != before)
        m_change.configuration = std::move(m_configuration);
    return std::move(m_change);
}

} // namespace bridge::meterdb

// The operations on settings and on the appliance as a whole.
#include "meterdb/change/draft.h"

#include "base/text.h"
#include "meterdb/meters/meter_name.h"

namespace bridge::meterdb {

using config::Setting;

namespace {

/// Among the config file's entries, it says when a backup has come since, which the next start must not undo.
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
      m_keyGuard(receiver.meters(), receiver.settings()), m_primaryUse(receiver.meters().primaryUse()),
      m_meterCount(receiver.meters().sizeWithExpected())
{
    reserveSlotsUpTo(receiver.meters().slots().highest());
}

void Draft::lose(Loss::Kind kind, std::string text)
{
    // An import may lose thousands of keys, and has a report of its own.
    if (std::ranges::count(m_losses, kind, &Loss::kind) == 0)
        m_losses.push_back({kind, std::move(text)});
}

std::optional<Loss> Draft::lossToConfirm() const
{
    if (m_hasConsent || m_losses.empty())
        return std::nullopt;
    Loss all = m_losses[0];
    for (const Loss& loss : std::span(m_losses).subspan(1))
        all.text += ", and " + loss.text;
    return all;
}

void Draft::noteLockOut(const Meter* meter, std::string_view key, bool hasNext)
{
    if (meter == nullptr)
        return;
    // Nobody removes a key by mistyping it.
    if (hasNext)
        lose(Loss::Kind::WorkingKey,
             fmt::format("replace the {} that opens meter {} by one that does not", key, meter->address.text()));
    else if (m_notes.empty())
        m_notes.push_back(fmt::format("the {} that opened meter {} is removed", key, meter->address.text()));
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
        lose(Loss::Kind::Days,
             settings().number(setting) == 0
                 ? "delete all daily readings"
                 : fmt::format("delete any daily readings older than {} days", settings().number(setting)));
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

Result<> Draft::adoptConfigFile(const std::map<Setting, config::SettingValue>& entries, CalendarTime editedAt)
{
    consentToLoss(); // nobody is there to ask
    const auto applied = std::exchange(m_configuration.fromConfigFile, {});
    const auto restored = applied.find(RestoredMark);
    const bool wasEditedSince = restored != applied.end() && editedAt.time_since_epoch().count() >
                                                                 parseInteger(restored->second).value_or(INT64_MAX);
    for (const auto& [setting, value] : entries) {
        const config::SettingRow& row = config::rowOf(setting);
        const std::string name(row.name);
        const std::string& text = m_configuration.fromConfigFile[name] = fingerprintOf(row, value);
        if (applied.contains(name) && applied.at(name) == text)
            continue;
        // An entry that this unit has never seen may be older than the restore.
        if (restored != applied.end() && !applied.contains(name) &&
            (!wasEditedSince || setting == Setting::SerialNumber)) {
            if (value != settings().value(setting))
                m_notes.push_back(
                    fmt::format("{} stays as the restored backup has it, not as the config file or a flag does", name));
        } else if (setting == Setting::SerialNumber) {
            setSerialNumber({static_cast<std::uint32_t>(std::get<std::int64_t>(value))});
        } else if (auto done = set(setting, value); !done) {
            return done;
        }
    }
    return {};
}

void Draft::outrankConfigFile(CalendarTime now)
{
    m_configuration.fromConfigFile[RestoredMark] = std::to_string(now.time_since_epoch().count());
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

void Draft::takeOver(Configuration configuration)
{
    configuration.fromConfigFile = m_configuration.fromConfigFile;
    configuration.web = m_configuration.web;
    m_configuration = std::move(configuration);
    m_keepsTag = true;
}

/// A backup of 1.0.0 has no slots. The upgrade gave them to the list as it was then, which may not be the backup's.
void Draft::giveSlotsTo(Setup& setup)
{
    const bool hadNone = setup.meterCount() > 0 && !setup.highestSlot.isGiven();
    if (!giveMissingSlots(setup) || !hadNone)
        return;
    const bool isOwn = setup.configuration && setup.configuration->settings.digits(Setting::SerialNumber) ==
                                                  settings().digits(Setting::SerialNumber);
    std::vector<MeterSetup*> unknown;
    bool isAsUpgraded = true;
    const auto keepPresent = [&](const MeterHandle& meter, MeterSetup& stored) {
        const std::vector<MeterHandle> listed = candidatesFor(listedAs(meter), m_receiver.meters());
        if (!isOwn || listed.size() != 1)
            return unknown.push_back(&stored);
        const Slot present = setupOf(listed[0]).value().slot;
        isAsUpgraded = std::exchange(stored.slot, present) == present && isAsUpgraded;
    };
    for (auto& [address, meter] : setup.meters)
        keepPresent(address, meter.setup);
    for (auto& [id, entry] : setup.expected)
        keepPresent(id, entry);
    const bool sharesMeters = unknown.size() < setup.meterCount();
    for (MeterSetup* meter : unknown)
        if (sharesMeters && (!isAsUpgraded || holderOf(meter->slot)))
            meter->slot = {};
    if (!isAsUpgraded)
        setup.highestSlot = {};
    if (sharesMeters)
        setup.highestSlot = std::max(setup.highestSlot, m_givenSlots.highest());
    if (giveMissingSlots(setup) || !sharesMeters)
        m_notes.emplace_back("the backup is older than Modbus slots, so new ones are given; hold 'modbus map' against "
                             "what a PLC reads");
}

Result<> Draft::restore(Snapshot snapshot, const ClockMark& present)
{
    if (const std::size_t count = snapshot.setup.meterCount(); count > m_receiver.capacity())
        return failure("the backup holds {} meters, and this appliance has room for {}: raise its capacity", count,
                       m_receiver.capacity());
    if (m_meterCount > 0)
        lose(Loss::Kind::Setup, fmt::format("replace all meters, keys and settings (meters: {} here, {} in the backup)",
                                            m_meterCount, snapshot.setup.meterCount()));
    giveSlotsTo(snapshot.setup);
    // Its PLCs may still read the slots of meters that came after the backup.
    if (snapshot.setup.configuration.value().settings.digits(Setting::SerialNumber) ==
        settings().digits(Setting::SerialNumber))
        snapshot.setup.highestSlot = std::max(snapshot.setup.highestSlot, m_givenSlots.highest());
    const std::int64_t daysKept = settings().number(Setting::HistoryDays);
    takeOver(snapshot.setup.configuration.value());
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

#include "meterdb/change/config_entries.h"

#include "base/text.h"

namespace bridge::meterdb {

using config::Setting;

namespace {

/// Among the config file's entries, it says when a backup has come since, which the next start must not undo.
const std::string RestoredMark = "restored";
/// And this, that a factory reset has come since.
const std::string ResetMark = "reset";

bool isAsFromFactory(const config::Settings& settings, Setting setting)
{
    const config::Settings factory(settings.digits(Setting::SerialNumber));
    return setting == Setting::GlobalKey
               ? settings.hasFactoryKey()
               : setting != Setting::SerialNumber && settings.value(setting) == factory.value(setting);
}

void setSerialNumber(Draft& draft, MeterId serialNumber)
{
    if (draft.settings().digits(Setting::SecondaryAddress) == draft.settings().digits(Setting::SerialNumber))
        draft.configuration().settings.set(Setting::SecondaryAddress, serialNumber.digits);
    draft.configuration().settings.set(Setting::SerialNumber, serialNumber.digits);
}

} // namespace

Result<> adoptConfigFile(Draft& draft, const std::map<Setting, config::SettingValue>& entries, CalendarTime editedAt)
{
    draft.consentToLoss(); // nobody is there to ask
    const auto applied = draft.configuration().fromConfigFile;
    // A start by hand without the file must not make its entries new at the next.
    if (editedAt != CalendarTime())
        draft.configuration().fromConfigFile.clear();
    const auto restored = applied.find(RestoredMark);
    const bool wasEditedSince = restored != applied.end() && editedAt.time_since_epoch().count() >
                                                                 parseInteger(restored->second).value_or(INT64_MAX);
    for (const auto& [setting, value] : entries) {
        const config::SettingRow& row = config::rowOf(setting);
        const std::string name(row.name);
        const std::string& text = draft.configuration().fromConfigFile[name] = fingerprintOf(row, value);
        const bool wasReset = applied.contains(ResetMark) && isAsFromFactory(draft.receiver().settings(), setting);
        if (applied.contains(name) && applied.at(name) == text && !wasReset)
            continue;
        // An entry that this unit has never seen may be older than the restore.
        if (restored != applied.end() && !applied.contains(name) &&
            (!wasEditedSince || setting == Setting::SerialNumber)) {
            if (value != draft.settings().value(setting))
                draft.consequences().note(
                    fmt::format("{} stays as the restored backup has it, not as the config file or a flag does", name));
        } else if (setting == Setting::SerialNumber) {
            setSerialNumber(draft, {static_cast<std::uint32_t>(std::get<std::int64_t>(value))});
        } else if (auto done = draft.set(setting, value); !done) {
            return done;
        } else if (restored != applied.end() && value != draft.receiver().settings().value(setting)) {
            draft.consequences().note(
                fmt::format("{} is taken from the config file, which was edited after the restore", name));
        }
    }
    return {};
}

void outrankConfigFile(Draft& draft, CalendarTime now)
{
    draft.configuration().fromConfigFile[RestoredMark] = std::to_string(now.time_since_epoch().count());
}

std::map<std::string, std::string> afterFactoryReset(std::map<std::string, std::string> applied)
{
    applied.erase(RestoredMark);
    if (!applied.empty())
        applied[ResetMark] = "yes";
    return applied;
}

std::map<std::string, std::string> afterRestore(std::map<std::string, std::string> applied)
{
    applied.erase(ResetMark);
    return applied;
}

} // namespace bridge::meterdb

#include "config/settings.h"

namespace bridge::config {

Settings::Settings(MeterId serialNumber, const Key& factoryKey) : m_globalKey(factoryKey)
{
    for (const SettingRow& row : settingTable())
        set(row.id, row.factory);
    set(Setting::SerialNumber, serialNumber.digits);
    set(Setting::SecondaryAddress, serialNumber.digits);
}

SettingValue Settings::value(Setting setting) const
{
    if (setting == Setting::GlobalKey)
        return m_globalKey;
    return setting == Setting::TimeZone ? SettingValue(m_timeZone) : number(setting);
}

void Settings::set(Setting setting, const SettingValue& value)
{
    if (const auto* key = std::get_if<Key>(&value)) {
        m_globalKey = *key;
        m_hasFactoryKey = false;
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        m_timeZone = *text;
    } else {
        m_numbers.at(static_cast<std::size_t>(setting)) = std::get<std::int64_t>(value);
    }
}

std::optional<Key> Settings::globalKey() const
{
    return m_hasFactoryKey || m_globalKey.isBlank() ? std::nullopt : std::optional(m_globalKey);
}

void Settings::setFactoryKey(const Key& key)
{
    m_globalKey = key;
    m_hasFactoryKey = true;
}

} // namespace bridge::config

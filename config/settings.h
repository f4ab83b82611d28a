#pragma once

#include "base/time.h"
#include "config/setting_values.h"

namespace bridge::config {

enum class HexdumpMode { Off, Info, Telegram, InfoSniffer, TelegramSniffer };
enum class InstallMode { OnRequest, AllMeters };
enum class WiredMode { Auto, Container };
enum class RecordLayout { Meters, Fixed, Uniform };
enum class StatusByte { Zero, Meters };
enum class ReceiverAccess { All, Only251 };
enum class MeterAccess { All, EnhancedOnly };
enum class UnknownCompact { Ignore, Container };
enum class ClockTrust { Auto, Always, Confirmed };
enum class InformationField { Auto, Address, AddressAge, AddressAgeRssi };

/// A value for every row of the table.
class Settings {
public:
    /// The factory's values. `factoryKey` is what a master reads as the global key until one is set.
    explicit Settings(MeterId serialNumber = {}, const Key& factoryKey = Key::blank());

    SettingValue value(Setting setting) const;
    /// The value must have passed `validate`.
    void set(Setting setting, const SettingValue& value);

    std::int64_t number(Setting setting) const { return m_numbers[static_cast<std::size_t>(setting)]; }
    /// For the settings that are on or off. Those with other choices have accessors of their own.
    bool isOn(Setting setting) const { return number(setting) != 0; }
    Minutes minutes(Setting setting) const { return Minutes(number(setting)); }
    MeterId digits(Setting setting) const { return {static_cast<std::uint32_t>(number(setting))}; }
    BaudRate baud(Setting setting = Setting::Baud) const { return {static_cast<int>(number(setting))}; }

    /// The key to try on telegrams, which the factory's never is.
    std::optional<Key> globalKey() const;
    bool hasFactoryKey() const { return m_hasFactoryKey; }
    void setFactoryKey(const Key& key);

    InstallFilter installFilter() const { return InstallFilter::unpack(number(Setting::InstallFilter)); }
    InstallMode installMode() const { return static_cast<InstallMode>(number(Setting::InstallMode)); }
    WiredMode wiredMode() const { return static_cast<WiredMode>(number(Setting::WiredMode)); }
    RecordLayout recordLayout() const { return static_cast<RecordLayout>(number(Setting::RecordLayout)); }
    StatusByte statusByte() const { return static_cast<StatusByte>(number(Setting::StatusByte)); }
    ReceiverAccess receiverAccess() const { return static_cast<ReceiverAccess>(number(Setting::ReceiverAccess)); }
    MeterAccess meterAccess() const { return static_cast<MeterAccess>(number(Setting::MeterAccess)); }
    UnknownCompact unknownCompact() const { return static_cast<UnknownCompact>(number(Setting::CompactFrames)); }
    InformationField informationField() const
    {
        return static_cast<InformationField>(number(Setting::InformationField));
    }
    HexdumpMode hexdump() const { return static_cast<HexdumpMode>(number(Setting::Hexdump)); }
    ClockTrust clockTrust() const { return static_cast<ClockTrust>(number(Setting::ClockTrust)); }
    /// Empty for the system's.
    const std::string& timeZone() const { return m_timeZone; }
    bool isSniffing() const { return hexdump() >= HexdumpMode::InfoSniffer; }

    bool operator==(const Settings&) const = default;

private:
    std::array<std::int64_t, static_cast<std::size_t>(Setting::Count)> m_numbers{};
    Key m_globalKey;
    std::string m_timeZone;
    bool m_hasFactoryKey = true;
};

} // namespace bridge::config

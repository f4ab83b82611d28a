#pragma once

#include "base/key.h"

#include <variant>

namespace bridge::config {

/// In the order of the receiver's telegram 1, then those that it leaves out.
enum class Setting {
    SerialNumber,
    Version,
    GlobalKey,
    WirelessMode,
    Sensitivity,
    InstallTime,
    InstallLeft,
    InstallMode,
    AgeLimit,
    InstallFilter,
    InstallContinuous,
    WiredMode,
    InformationField,
    Contrast,
    Language,
    SleepTime,
    Password,
    ConfigurationTag,
    FrequencyTrim,
    Fifo,
    RadioRestarts,
    StatusByte,
    ReceiverAccess,
    MeterAccess,
    CompactFrames,
    PrimaryAddress,
    SecondaryAddress,
    Baud,
    Hexdump,
    HexdumpBaud,
    SaveInterval,
    RecordLayout,
    HistoryDays,
    TimeZone,
    ClockTrust,
    Count
};

using SettingValue = std::variant<std::int64_t, Key, std::string>;

struct Choice {
    std::int64_t value;
    std::string_view name;
    /// A second code that means the same on the wire.
    std::optional<std::int64_t> alias = {};
};

struct Range {
    std::int64_t lowest = 0;
    std::int64_t highest = 0;
};

/// Where the front panel lists a setting.
struct MenuPlace {
    enum Page { None, Wireless, Wired, System };
    Page page = None;
    /// 0 for one that is only on the web page.
    int position = 0;
};

struct SettingRow {
    enum class Type { Number, Choice, Digits, Key, Filter, Version, Zone };
    enum class Access { ReadWrite, Secret, ReadOnly, Obsolete };

    Setting id;
    std::string_view name;
    /// The three letters of a plain-text VIF; or, in `code`, a standard DIF and VIF in hex. Neither: not on the wire.
    std::string_view record = {};
    std::string_view code = {};
    Type type = Type::Number;
    std::size_t bytes = 1;
    Range range = {};
    std::span<const Choice> choices = {};
    std::int64_t factory = 0;
    std::string_view unit = {};
    Access access = Access::ReadWrite;
    /// The appliance works the value out; the settings do not hold it.
    bool live = false;
    MenuPlace menu = {};
    std::string_view help;

    bool inTelegram1() const { return id < Setting::PrimaryAddress; }
    bool isWritable() const { return access != Access::ReadOnly; }
};

std::span<const SettingRow> settingTable();
const SettingRow& rowOf(Setting setting);
/// By name, or by the three letters of its record.
Result<const SettingRow*> findSetting(std::string_view name);

} // namespace bridge::config

// To add a setting, add a `Setting` and its row here. That serves the command line, the config file, the store and,
// with a record name, SND_UD. Words in lcd_ui/words/setting_words.cpp put it on the web page, and a page in its row on
// the menu. A test compares the table in docs/configuration.md with this one.
#include "config/setting_table.h"

#include "base/text.h"

#include <algorithm>

namespace bridge::config {
namespace {

using Type = SettingRow::Type;
using Access = SettingRow::Access;

// clang-format off
constexpr auto OffOn = std::to_array<Choice>({{0, "off"}, {1, "on"}});
constexpr auto WirelessModes = std::to_array<Choice>({
    {0x00, "S", 0x01}, {0x02, "T", 0x03}, {0x09, "T+Ca"}, {0x0A, "T+Cb"}, {0x04, "T+C", 0x05}, {0x06, "Ca"},
    {0x07, "Cb"}, {0x08, "C"}, {0x0B, "Ca-wide"}, {0x0C, "Cb-wide"}, {0x0D, "C-wide"}});
constexpr auto InstallModes = std::to_array<Choice>({{0, "snd-ir"}, {1, "all"}});
constexpr auto WiredModes = std::to_array<Choice>({{0, "auto"}, {1, "container"}});
constexpr auto RecordLayouts = std::to_array<Choice>({{0, "meter"}, {1, "fixed"}, {2, "uniform"}});
constexpr auto InformationFields = std::to_array<Choice>({
    {0, "auto"}, {1, "address"}, {2, "address-age"}, {3, "address-age-rssi"}});
constexpr auto Languages = std::to_array<Choice>({{0, "english"}, {1, "swedish"}, {2, "german"}});
constexpr auto StatusBytes = std::to_array<Choice>({{0, "zero"}, {1, "meter"}});
constexpr auto ReceiverAccesses = std::to_array<Choice>({{0, "all"}, {1, "251-only"}});
constexpr auto MeterAccesses = std::to_array<Choice>({{0, "all"}, {1, "enhanced-only"}});
constexpr auto CompactActions = std::to_array<Choice>({{0, "ignore"}, {1, "container"}});
constexpr auto HexdumpModes = std::to_array<Choice>({
    {0, "off"}, {1, "info"}, {2, "telegram"}, {3, "info-sniffer"}, {4, "telegram-sniffer"}});
constexpr auto ClockTrusts = std::to_array<Choice>({{0, "auto"}, {1, "always"}, {2, "confirmed"}});
constexpr auto BaudRates = std::to_array<Choice>({
    {300, "300"}, {600, "600"}, {1200, "1200"}, {2400, "2400"}, {4800, "4800"}, {9600, "9600"},
    {19200, "19200"}, {38400, "38400"}});

constexpr auto Rows = std::to_array<SettingRow>({
    {.id = Setting::SerialNumber, .name = "serial-number", .code = "0C78", .type = Type::Digits, .bytes = 4,
     .access = Access::ReadOnly, .help = "The appliance's fabrication number"},
    {.id = Setting::Version, .name = "version", .code = "0DFD0F", .type = Type::Version,
     .access = Access::ReadOnly, .live = true, .help = "The program's version"},
    {.id = Setting::GlobalKey, .name = "global-key", .record = "key", .type = Type::Key, .bytes = 16,
     .access = Access::Secret, .menu = {MenuPlace::Wireless, 1}, .help = "Tried after a meter's own key"},
    {.id = Setting::WirelessMode, .name = "wireless-mode", .record = "wmo", .type = Type::Choice,
     .choices = WirelessModes, .factory = 4, .menu = {MenuPlace::Wireless, 2}, .help = "What the radios listen for"},
    {.id = Setting::Sensitivity, .name = "sensitivity", .record = "wse", .range = {0, 255},
     .access = Access::Obsolete, .help = "Accepted from old tools, and always 0"},
    {.id = Setting::InstallTime, .name = "install-time", .record = "wit", .bytes = 2, .range = {0, 9999},
     .factory = 60, .unit = "min", .menu = {MenuPlace::Wireless, 4}, .help = "How long an installation lasts"},
    {.id = Setting::InstallLeft, .name = "install-left", .record = "wis", .bytes = 2, .range = {0, 9999},
     .unit = "min", .live = true, .help = "Time left; writing starts an installation, and 0 stops any"},
    {.id = Setting::InstallMode, .name = "install-mode", .record = "wim", .type = Type::Choice,
     .choices = InstallModes, .factory = 1, .menu = {MenuPlace::Wireless, 5},
     .help = "Which telegrams install a meter"},
    {.id = Setting::AgeLimit, .name = "age-limit", .record = "age", .bytes = 2, .range = {0, 9999},
     .factory = 1440, .unit = "min", .menu = {MenuPlace::Wireless, 6},
     .help = "A meter with an older telegram is silent; 0 is no limit"},
    {.id = Setting::InstallFilter, .name = "install-filter", .record = "wif", .type = Type::Filter, .bytes = 4,
     .factory = 0xFFFFFFFF, .help = "Install only this manufacturer and medium"},
    {.id = Setting::InstallContinuous, .name = "install-continuous", .record = "wci", .type = Type::Choice,
     .choices = OffOn, .help = "Install until stopped"},
    {.id = Setting::WiredMode, .name = "wired-mode", .record = "tmo", .type = Type::Choice, .choices = WiredModes,
     .menu = {MenuPlace::Wired, 4}, .help = "Serve records, or every telegram in a container"},
    {.id = Setting::InformationField, .name = "information-field", .record = "tdf", .type = Type::Choice,
     .choices = InformationFields, .menu = {MenuPlace::Wired, 5}, .help = "Records put in front of a meter's own"},
    {.id = Setting::Contrast, .name = "contrast", .record = "lcd", .range = {-10, 10},
     .menu = {MenuPlace::System, 2}, .help = "Of the display; higher is darker"},
    {.id = Setting::Language, .name = "language", .record = "lan", .type = Type::Choice, .choices = Languages,
     .menu = {MenuPlace::System, 1}, .help = "Of the front panel"},
    {.id = Setting::SleepTime, .name = "sleep-time", .record = "sle", .range = {0, 255}, .factory = 5,
     .unit = "min", .menu = {MenuPlace::System, 4}, .help = "Until an idle panel locks; 0 is never"},
    {.id = Setting::Password, .name = "password", .code = "0AFD16", .type = Type::Digits, .bytes = 2,
     .access = Access::Secret, .menu = {MenuPlace::System, 3}, .help = "Of the front panel"},
    {.id = Setting::ConfigurationTag, .name = "configuration-tag", .code = "04FD0B", .bytes = 4,
     .range = {0, 0xFFFFFFFF}, .help = "A head-end's mark; any change not made over the wire clears it"},
    {.id = Setting::FrequencyTrim, .name = "frequency-trim", .record = "wfa", .bytes = 2, .range = {-32768, 32767},
     .help = "Tunes an SDR stick, in steps of 38.147 Hz"},
    {.id = Setting::Fifo, .name = "fifo", .record = "aif", .type = Type::Choice, .choices = OffOn,
     .menu = {MenuPlace::Wireless, 3},
     .help = "In continuous installation, a full list drops the longest silent meter without lock, key or name"},
    {.id = Setting::RadioRestarts, .name = "radio-restarts", .record = "rrc", .bytes = 4, .range = {0, 0xFFFFFFFF},
     .access = Access::ReadOnly, .live = true, .help = "Restarts after 30 minutes without a telegram"},
    {.id = Setting::StatusByte, .name = "status-byte", .record = "sta", .type = Type::Choice,
     .choices = StatusBytes, .menu = {MenuPlace::Wired, 6}, .help = "The status in a meter's answer"},
    {.id = Setting::ReceiverAccess, .name = "receiver-access", .record = "cam", .type = Type::Choice,
     .choices = ReceiverAccesses, .menu = {MenuPlace::Wired, 7}, .help = "How a master reaches the receiver"},
    {.id = Setting::MeterAccess, .name = "meter-access", .record = "mam", .type = Type::Choice,
     .choices = MeterAccesses, .menu = {MenuPlace::Wired, 8}, .help = "How a master reaches the meters"},
    {.id = Setting::CompactFrames, .name = "unknown-compact", .record = "icf", .type = Type::Choice,
     .choices = CompactActions, .menu = {MenuPlace::Wireless, 7}, .help = "CI 79 and 69 of an unknown format"},
    {.id = Setting::PrimaryAddress, .name = "primary-address", .code = "017A", .range = {0, 251}, .factory = 251,
     .menu = {MenuPlace::Wired, 3}, .help = "Of the receiver, which always answers 251 too"},
    {.id = Setting::SecondaryAddress, .name = "secondary-address", .code = "0C79", .type = Type::Digits, .bytes = 4,
     .menu = {MenuPlace::Wired, 2}, .help = "Of the receiver; at first its serial number"},
    {.id = Setting::Baud, .name = "baud", .type = Type::Choice, .choices = std::span(BaudRates).first(6),
     .factory = 2400, .menu = {MenuPlace::Wired, 1}, .help = "Of the serial ports"},
    {.id = Setting::Hexdump, .name = "hexdump", .type = Type::Choice, .choices = HexdumpModes,
     .menu = {MenuPlace::Wired, 9}, .help = "Serial ports print telegrams instead of speaking M-Bus"},
    {.id = Setting::HexdumpBaud, .name = "hexdump-baud", .type = Type::Choice, .choices = BaudRates,
     .factory = 38400, .menu = {MenuPlace::Wired, 10}, .help = "Of the serial ports during hexdump"},
    {.id = Setting::SaveInterval, .name = "save-interval", .range = {1, 1440}, .factory = 10, .unit = "min",
     .menu = {MenuPlace::System, 7}, .help = "How often readings are written to the store"},
    {.id = Setting::RecordLayout, .name = "record-layout", .type = Type::Choice, .choices = RecordLayouts,
     .menu = {MenuPlace::Wired, 11}, .help = "A meter's own records, or its main values in fixed places; uniform has one template for each medium"},
    {.id = Setting::HistoryDays, .name = "history-days", .bytes = 2, .range = {0, 3660}, .factory = 760,
     .menu = {MenuPlace::System, 8}, .help = "For how many days each day's last total is kept; 0 keeps none"},
    {.id = Setting::TimeZone, .name = "time-zone", .type = Type::Zone, .menu = {MenuPlace::System},
     .help = "Where a day ends"},
    {.id = Setting::ClockTrust, .name = "clock-trust", .type = Type::Choice, .choices = ClockTrusts,
     .menu = {MenuPlace::System}, .help = "Whether the clock needs confirming after a boot; auto: on a board without an RTC"},
});
// clang-format on

constexpr bool rowsFollowTheEnumeration()
{
    for (std::size_t index = 0; index < Rows.size(); ++index)
        if (static_cast<std::size_t>(Rows[index].id) != index)
            return false;
    return Rows.size() == static_cast<std::size_t>(Setting::Count);
}
static_assert(rowsFollowTheEnumeration());

} // namespace

std::span<const SettingRow> settingTable()
{
    return Rows;
}

const SettingRow& rowOf(Setting setting)
{
    return Rows.at(static_cast<std::size_t>(setting));
}

Result<const SettingRow*> findSetting(std::string_view name)
{
    std::vector<std::string> names;
    for (const SettingRow& row : Rows) {
        if (row.name == name || (!row.record.empty() && row.record == name))
            return &row;
        names.emplace_back(row.name);
    }
    if (const std::string nearest = suggestion(name, names); !nearest.empty())
        return failure("there is no setting {}{}", excerpt(name), nearest);
    std::ranges::sort(names);
    return failure("there is no setting {}; the settings are {}", excerpt(name), joined(names, ", "));
}

} // namespace bridge::config

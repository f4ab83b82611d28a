#pragma once

#include "base/address.h"
#include "config/setting_table.h"

namespace bridge::config {

struct InstallFilter {
    std::optional<Manufacturer> manufacturer;
    std::optional<Byte> medium;
    /// Every kind of that medium, such as warm and cold water beside water.
    bool takesAllKinds = false;

    /// As the record `wif` holds it. All kinds are the medium plus 100 hex, which a CMeX50 does not have.
    static InstallFilter unpack(std::int64_t packed);
    std::int64_t packed() const;
};

/// What a setting allows, in words.
std::string allowedValues(const SettingRow& row);
/// The value in its usual spelling, if the row allows it.
Result<SettingValue> validate(const SettingRow& row, const SettingValue& value);
Result<SettingValue> parseValue(const SettingRow& row, std::string_view text);
/// What `parseValue` reads back. It shows secrets too.
std::string formatValue(const SettingRow& row, const SettingValue& value);

} // namespace bridge::config

#include "meterdb/snapshot.h"

#include "wmbus/security/primitives.h"

namespace bridge::meterdb {

std::string fingerprintOf(const config::SettingRow& row, const config::SettingValue& value)
{
    const auto* key = std::get_if<Key>(&value);
    return key != nullptr ? "#" + toHex(wmbus::crypto::aesCmac(*key, asBytes(row.name)))
                          : config::formatValue(row, value);
}

} // namespace bridge::meterdb

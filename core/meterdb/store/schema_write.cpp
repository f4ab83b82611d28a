#include "meterdb/store/schema.h"
#include "wmbus/link/crc.h"

namespace bridge::meterdb::schema {
namespace {

using Value = Database::Value;

std::int64_t column(const Address& address)
{
    return static_cast<std::int64_t>(address.packed());
}
std::int64_t column(Instant instant)
{
    return instant.time_since_epoch().count();
}
std::int64_t column(Date date)
{
    return std::chrono::sys_days(date).time_since_epoch().count();
}
std::int64_t column(PrimaryAddress primary)
{
    return primary.value;
}
std::int64_t column(MeterId id)
{
    return id.digits;
}
std::int64_t column(wmbus::Rssi rssi)
{
    return rssi.dBm;
}
std::int64_t column(wmbus::FormatSignature signature)
{
    return signature.value;
}
ByteView column(const Key& key)
{
    return key.bytes();
}

std::int64_t column(const ExpectedId& id)
{
    return std::int64_t{id.id.digits} << 17 | (id.manufacturer ? 0x10000 | id.manufacturer->code : 0);
}

template <typename Scalar>
requires std::is_scalar_v<Scalar> std::int64_t column(Scalar scalar)
{
    return static_cast<std::int64_t>(scalar);
}

template <typename Inner>
Value column(const std::optional<Inner>& optional)
{
    return optional ? Value(column(*optional)) : Value();
}

void putProperty(Database& database, std::string_view name, std::string_view value)
{
    database.execute("REPLACE INTO properties VALUES (?, ?)", {name, value});
}

void writeConfiguration(Database& database, const Configuration& configuration)
{
    database.execute(
        "DELETE FROM properties WHERE name GLOB 'setting/*' OR name GLOB 'file/*' OR name = 'install-until'");
    for (const config::SettingRow& row : config::settingTable()) {
        const bool isFactoryKey = row.id == config::Setting::GlobalKey && configuration.settings.hasFactoryKey();
        if (!row.live)
            putProperty(database, fmt::format("setting/{}", isFactoryKey ? "factory-key" : row.name),
                        config::formatValue(row, configuration.settings.value(row.id)));
    }
    for (const auto& [name, value] : configuration.fromConfigFile)
        putProperty(database, "file/" + name, value);
    if (configuration.installUntil)
        putProperty(database, "install-until", std::to_string(column(*configuration.installUntil)));
}

void writeSetup(Database& database, const char* sql, std::int64_t id, const MeterSetup& setup)
{
    database.execute(sql, {id, column(setup.key), column(setup.primary), column(setup.adapter), column(setup.wireId),
                           column(setup.locked), column(setup.container), column(setup.keepsLayouts), setup.name});
}

void writeHeard(Database& database, std::int64_t address, const Heard& heard)
{
    if (const auto& last = heard.last)
        database.execute("REPLACE INTO statuses VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                         {address, column(last->at), column(last->mode), column(last->rssi), column(last->verdict),
                          column(last->protection), column(last->encryptionMethod), column(last->adapter),
                          column(last->signature), column(heard.trust.workingKey), column(heard.trust.counter),
                          column(heard.trust.sentCiphertext)});
    std::int64_t position = 0;
    for (const Reading& reading : heard.readings) {
        const wmbus::Reception& reception = reading.reception;
        database.execute("REPLACE INTO readings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                         {address, position++, reception.telegram, column(wmbus::crc(reception.telegram)),
                          column(reading.heard.at), column(reading.heard.date), column(reception.mode),
                          column(reception.rssi), column(reading.decryptedByRadio)});
    }
    database.execute("DELETE FROM readings WHERE address = ? AND position >= ?", {address, position});
}

void writeMeters(Database& database, const Delta& delta)
{
    if (delta.dropsMeters)
        database.executeScript("DELETE FROM meters; DELETE FROM expected; DELETE FROM statuses; DELETE FROM readings");
    for (const auto& [address, setup] : delta.meters) {
        if (setup) {
            writeSetup(database, "REPLACE INTO meters VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", column(address), *setup);
            continue;
        }
        database.execute("DELETE FROM meters WHERE address = ?", {column(address)});
        database.execute("DELETE FROM statuses WHERE address = ?", {column(address)});
        database.execute("DELETE FROM readings WHERE address = ?", {column(address)});
    }
    for (const auto& [id, setup] : delta.expected) {
        if (setup)
            writeSetup(database, "REPLACE INTO expected VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", column(id), *setup);
        else
            database.execute("DELETE FROM expected WHERE id_and_manufacturer = ?", {column(id)});
    }
    for (const Address& address : delta.keysSet)
        database.execute("UPDATE statuses SET working_key = NULL, counter = NULL WHERE address = ?", {column(address)});
    if (delta.globalKeySet)
        database.execute("UPDATE statuses SET working_key = NULL, counter = NULL WHERE working_key = ?",
                         {column(wmbus::Protection::GlobalKey)});
    for (const auto& [address, heard] : delta.heard)
        writeHeard(database, column(address), heard);
}

} // namespace

void write(Database& database, const Delta& delta)
{
    if (delta.configuration)
        writeConfiguration(database, *delta.configuration);
    if (delta.observations) {
        putProperty(database, "radio-restarts", std::to_string(delta.observations->radioRestarts));
        putProperty(database, "capacity", std::to_string(delta.observations->capacity));
        putProperty(database, "wired-primaries", delta.observations->wiredPrimaries.to_string());
    }
    if (const auto& clock = delta.clock)
        putProperty(database, "clock",
                    fmt::format("{} {} {} {}", column(clock->at), clock->calendar.time_since_epoch().count(),
                                clock->sinceBoot.count(), clock->bootId));
    writeMeters(database, delta);
    if (delta.dropsFormats)
        database.execute("DELETE FROM formats");
    for (const auto& [format, rank] : delta.formats)
        database.execute("INSERT INTO formats VALUES (?, ?)", {format, column(rank)});
}

} // namespace bridge::meterdb::schema

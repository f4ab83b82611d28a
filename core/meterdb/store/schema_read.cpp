#include "base/text.h"
#include "meterdb/store/schema.h"
#include "wmbus/link/crc.h"
#include "wmbus/link/frame_format.h"

namespace bridge::meterdb::schema {
namespace {

using Row = Database::Row;

void require(bool condition, std::string_view what)
{
    if (!condition)
        throw StoreError(StoreError::Kind::Damaged, fmt::format("it holds an impossible {}", what));
}

std::int64_t within(std::optional<std::int64_t> number, std::int64_t lowest, std::int64_t highest)
{
    require(number >= lowest && number <= highest, "number");
    return *number;
}

template <typename Small>
Small upTo(std::int64_t number, Small highest)
{
    return static_cast<Small>(within(number, 0, static_cast<std::int64_t>(highest)));
}

Duration toDuration(std::optional<std::int64_t> microseconds)
{
    constexpr std::int64_t Furthest = std::int64_t{1} << 59; // leaves room for sums and differences
    return Duration(within(microseconds, -Furthest, Furthest));
}

Address toAddress(std::int64_t packed)
{
    return Address::unpack(static_cast<std::uint64_t>(packed));
}
wmbus::Rssi toRssi(std::int64_t dBm)
{
    return {static_cast<int>(within(dBm, -200, 0))};
}
wmbus::Protection toProtection(std::int64_t code)
{
    return upTo(code, wmbus::Protection::RemovedByRadio);
}

template <typename Convert>
auto nullable(Row& row, Convert convert) -> std::optional<decltype(convert(0))>
{
    const auto number = row.optionalNumber();
    return number ? std::optional(convert(*number)) : std::nullopt;
}

void readSetting(std::string_view name, std::string_view text, config::Settings& settings)
{
    const bool isFactoryKey = name == "factory-key";
    const auto row = config::findSetting(isFactoryKey ? "global-key" : name);
    if (!row)
        return; // a later release can add a setting without a new format version
    const auto value = config::parseValue(**row, text);
    require(value.has_value(), "setting");
    if (isFactoryKey)
        settings.setFactoryKey(std::get<Key>(*value));
    else
        settings.set((*row)->id, *value);
}

ClockMark readClock(std::string_view text)
{
    const auto parts = split(text, ' ');
    require(parts.size() == 4, "clock");
    return {Instant(toDuration(parseInteger(parts[0]))),
            std::chrono::sys_time<Duration>(toDuration(parseInteger(parts[1]))), std::string(parts[3]),
            toDuration(parseInteger(parts[2]))};
}

void readProperty(std::string_view name, const std::string& value, Delta& whole)
{
    if (!whole.configuration)
        whole.configuration = Configuration();
    if (name.starts_with("setting/")) {
        readSetting(name.substr(name.find('/') + 1), value, whole.configuration->settings);
    } else if (name.starts_with("file/")) {
        whole.configuration->fromConfigFile[std::string(name.substr(name.find('/') + 1))] = value;
    } else if (name == "install-until") {
        whole.configuration->installUntil = Instant(toDuration(parseInteger(value)));
    } else if (name == "radio-restarts") {
        whole.observations->radioRestarts = static_cast<std::uint32_t>(within(parseInteger(value), 0, UINT32_MAX));
    } else if (name == "capacity") {
        whole.observations->capacity = static_cast<std::size_t>(within(parseInteger(value), 0, UINT32_MAX));
    } else if (name == "wired-primaries") {
        require(value.find_first_not_of("01") == std::string::npos, "list of wired meters");
        whole.observations->wiredPrimaries = PrimarySet(value);
    } else if (name == "clock") {
        whole.clock = readClock(value);
    }
}

MeterSetup readSetup(Row& row)
{
    const ByteView key = row.blob();
    require(key.empty() || key.size() == Key::Size, "key");
    return {.key = key.empty() ? std::nullopt : std::optional(Key(key)),
            .primary = nullable(row, [](std::int64_t n) { return PrimaryAddress{upTo(n, PrimaryAddress::Highest)}; }),
            .adapter = nullable(row, toAddress),
            .wireId = nullable(row, [](std::int64_t n) { return MeterId{upTo(n, UINT32_MAX)}; }),
            .locked = row.number() != 0,
            .container = row.number() != 0,
            .keepsLayouts = row.number() != 0,
            .name = printable(row.text())};
}

Heard readStatus(Row& row)
{
    return {.last =
                LastTelegram{
                    .at = Instant(toDuration(row.number())),
                    .mode = upTo(row.number(), wmbus::RadioMode::N),
                    .rssi = nullable(row, toRssi),
                    .verdict = upTo(row.number(), wmbus::Verdict::Empty),
                    .protection = toProtection(row.number()),
                    .encryptionMethod = upTo(row.number(), Byte{0xFF}),
                    .adapter = nullable(row, toAddress),
                    .signature = nullable(
                        row, [](std::int64_t n) { return wmbus::FormatSignature{upTo(n, std::uint16_t{0xFFFF})}; })},
            .trust = {.workingKey = nullable(row, toProtection),
                      .counter = nullable(row, [](std::int64_t n) { return upTo(n, UINT32_MAX); }),
                      .sentCiphertext = row.number() != 0}};
}

Reading readReading(Row& row)
{
    Reading reading;
    Bytes& telegram = reading.reception.telegram = toBytes(row.blob());
    // SQLite checks its own structure, not the content: a flipped bit here would be a wrong bill.
    require(row.number() == wmbus::crc(telegram) && telegram.size() <= wmbus::LongestTelegram, "telegram");
    reading.heard.at = Instant(toDuration(row.number()));
    reading.heard.date = nullable(row, [](std::int64_t day) {
        return Date(std::chrono::sys_days(std::chrono::days(within(day, 0, 1'000'000))));
    });
    reading.reception.mode = upTo(row.number(), wmbus::RadioMode::N);
    reading.reception.rssi = nullable(row, toRssi);
    reading.decryptedByRadio = row.number() != 0;
    return reading;
}

void readHeard(Database& database, Delta& whole)
{
    auto& heard = whole.heard;
    heard.reserve(whole.meters.size());
    database.forEachRow("SELECT * FROM statuses ORDER BY address", [&](Row& row) {
        const Address address = toAddress(row.number());
        heard.emplace_back(address, readStatus(row));
    });
    auto owner = heard.begin();
    database.forEachRow("SELECT * FROM readings ORDER BY address, position", [&](Row& row) {
        const Address address = toAddress(row.number());
        row.number();
        while (owner != heard.end() && owner->first != address)
            ++owner;
        require(owner != heard.end() && owner->second.readings.size() < Heard::MostLayouts, "reading");
        owner->second.readings.push_back(readReading(row));
    });
}

} // namespace

Delta read(Database& database)
{
    Delta whole{.dropsMeters = true, .dropsFormats = true, .observations = Observations()};
    database.forEachRow("SELECT * FROM properties", [&](Row& row) {
        const std::string name = row.text();
        readProperty(name, row.text(), whole);
    });
    database.forEachRow("SELECT * FROM meters", [&](Row& row) {
        const Address address = toAddress(row.number());
        whole.meters[address] = readSetup(row);
    });
    database.forEachRow("SELECT * FROM expected", [&](Row& row) {
        const std::int64_t packed = row.number();
        ExpectedId id{{static_cast<std::uint32_t>(packed >> 17)}};
        if ((packed & 0x10000) != 0)
            id.manufacturer = Manufacturer{static_cast<std::uint16_t>(packed)};
        whole.expected[id] = readSetup(row);
    });
    readHeard(database, whole);
    database.forEachRow("SELECT * FROM formats ORDER BY rowid", [&](Row& row) {
        whole.formats.push_back({toBytes(row.blob()), upTo(row.number(), wmbus::FormatRank::Supplied)});
    });
    return whole;
}

} // namespace bridge::meterdb::schema

#include "meterdb/store/version1.h"

#include "base/text.h"
#include "meterdb/store/contents.h"
#include "meterdb/store/fields.h"
#include "wmbus/link/crc.h"
#include "wmbus/link/frame_format.h"

namespace bridge::meterdb {
namespace {

using Columns = Database::Row;

/// Version 1 told in one number how a telegram was opened, and by which key.
enum class OldProtection { Unknown, None, Locked, OwnKey, GlobalKey, RemovedByRadio };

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

Address toAddress(std::int64_t packed)
{
    return Address::unpack(static_cast<std::uint64_t>(packed));
}
wmbus::Rssi toRssi(std::int64_t dBm)
{
    return {static_cast<int>(within(dBm, -200, 0))};
}
OldProtection toOldProtection(std::int64_t code)
{
    return upTo(code, OldProtection::RemovedByRadio);
}

std::optional<KeyRole> roleIn(std::optional<OldProtection> old)
{
    if (old == OldProtection::OwnKey || old == OldProtection::GlobalKey)
        return old == OldProtection::OwnKey ? KeyRole::Own : KeyRole::Global;
    return std::nullopt;
}

wmbus::Protection protectionIn(OldProtection old)
{
    if (old == OldProtection::RemovedByRadio)
        return wmbus::Protection::RemovedByRadio;
    return roleIn(old) ? wmbus::Protection::OpenedByKey : static_cast<wmbus::Protection>(old);
}

template <typename Convert>
auto nullable(Columns& row, Convert convert) -> std::optional<decltype(convert(0))>
{
    const auto number = row.optionalNumber();
    return number ? std::optional(convert(*number)) : std::nullopt;
}

ClockMark readClock(std::string_view text)
{
    const auto parts = split(text, ' ');
    require(parts.size() == 4, "clock");
    return {Instant(storedDuration(parseInteger(parts[0]))),
            std::chrono::sys_time<Duration>(storedDuration(parseInteger(parts[1]))), std::string(parts[3]),
            storedDuration(parseInteger(parts[2]))};
}

void readConfigFileEntry(const std::string& name, const std::string& text, Configuration& into)
{
    const auto row = config::findSetting(name);
    const auto value = row ? config::parseValue(**row, text) : failure(row);
    into.fromConfigFile[name] = value ? fingerprintOf(**row, *value) : text;
}

void readProperty(std::string_view name, const std::string& value, Snapshot& whole)
{
    Setup& setup = whole.setup;
    if (!setup.configuration)
        setup.configuration = Configuration();
    if (name.starts_with("setting/")) {
        readSetting(name.substr(name.find('/') + 1), value, setup.configuration->settings);
    } else if (name.starts_with("file/")) {
        readConfigFileEntry(std::string(name.substr(name.find('/') + 1)), value, *setup.configuration);
    } else if (name == "install-until") {
        setup.configuration->installUntil = Instant(storedDuration(parseInteger(value)));
    } else if (name == "radio-restarts") {
        setup.observations.radioRestarts = static_cast<std::uint32_t>(within(parseInteger(value), 0, UINT32_MAX));
    } else if (name == "capacity") {
        setup.observations.capacity = static_cast<std::size_t>(within(parseInteger(value), 0, UINT32_MAX));
    } else if (name == "wired-primaries") {
        require(value.find_first_not_of("01") == std::string::npos, "list of wired meters");
        setup.observations.wiredPrimaries = PrimarySet(value);
    } else if (name == "clock") {
        whole.clock = {readClock(value)};
    }
}

MeterSetup readOldSetup(Columns& row)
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

Heard readStatus(Columns& row, StoredMeter& meter)
{
    LastTelegram last{.at = Instant(storedDuration(row.number())),
                      .mode = upTo(row.number(), wmbus::RadioMode::N),
                      .rssi = nullable(row, toRssi),
                      .verdict = upTo(row.number(), wmbus::Verdict::Empty)};
    const OldProtection protection = toOldProtection(row.number());
    last.protection = protectionIn(protection);
    last.openedBy = roleIn(protection);
    last.encryptionMethod = upTo(row.number(), Byte{0xFF});
    last.adapter = nullable(row, toAddress);
    last.signature =
        nullable(row, [](std::int64_t n) { return wmbus::FormatSignature{upTo(n, std::uint16_t{0xFFFF})}; });
    const auto workingKey = roleIn(nullable(row, toOldProtection));
    const auto counter = nullable(row, [](std::int64_t n) { return upTo(n, UINT32_MAX); });

    Trust trust{.lastLookedEncrypted = row.number() != 0};
    // Version 1 also called the key of an adapter the meter's own. Such a proof would now lock the meter out.
    if (workingKey && (workingKey != KeyRole::Own || meter.setup.key)) {
        trust.proof = meter.proof = Proof{*workingKey, 0, last.at};
        trust.counter = counter;
    }
    return {last, trust};
}

Reading readReading(Columns& row)
{
    Reading reading;
    Bytes& telegram = reading.reception.telegram = toBytes(row.blob());
    require(row.number() == wmbus::crc(telegram) && telegram.size() <= wmbus::LongestTelegram, "telegram");
    reading.heard.at = Instant(storedDuration(row.number()));
    reading.heard.date = nullable(row, [](std::int64_t day) {
        return Date(std::chrono::sys_days(std::chrono::days(within(day, 0, 1'000'000))));
    });
    reading.reception.mode = upTo(row.number(), wmbus::RadioMode::N);
    reading.reception.rssi = nullable(row, toRssi);
    if (row.number() != 0)
        reading.protection = wmbus::Protection::RemovedByRadio;
    return reading;
}

/// Whether the table was sound, and every row of it could be read.
bool readTable(Database& database, std::string_view table, const char* sql, const std::function<void(Columns&)>& read)
try {
    bool isWhole = true;
    database.forEachRow(sql, {}, [&](Columns& row) {
        try {
            read(row);
        } catch (const StoreError&) {
            isWhole = false;
        }
    });
    return isWhole && database.isSound(table);
} catch (const StoreError&) {
    return false;
}

bool readOldReadings(Database& database, Snapshot& whole)
{
    std::map<Address, Heard> heard;
    const bool statuses = readTable(database, "statuses", "SELECT * FROM statuses", [&](Columns& row) {
        const auto meter = whole.setup.meters.find(toAddress(row.number()));
        require(meter != whole.setup.meters.end(), "status");
        heard.insert_or_assign(meter->first, readStatus(row, meter->second));
    });
    const bool readings = readTable(database, "readings", "SELECT * FROM readings", [&](Columns& row) {
        const auto owner = heard.find(toAddress(row.number()));
        row.number();
        require(owner != heard.end() && owner->second.readings.size() < Heard::MostLayouts, "reading");
        owner->second.readings.push_back(readReading(row));
    });
    if (whole.clock)
        std::ranges::move(heard, std::back_inserter(whole.readings.heard));
    return statuses && readings && whole.clock;
}

} // namespace

Recovered readVersion1(Database& database)
{
    Recovered result;
    Snapshot& whole = result.snapshot;
    const bool properties = readTable(database, "properties", "SELECT * FROM properties", [&](Columns& row) {
        const std::string name = row.text();
        readProperty(name, row.text(), whole);
    });
    const bool meters = readTable(database, "meters", "SELECT * FROM meters", [&](Columns& row) {
        const Address address = toAddress(row.number());
        MeterSetup setup = readOldSetup(row);
        setup.isConfirmed = setup.key.has_value(); // it did not note how a meter was named
        whole.setup.meters.insert_or_assign(address, StoredMeter{std::move(setup)});
    });
    const bool expected = readTable(database, "expected", "SELECT * FROM expected", [&](Columns& row) {
        const ExpectedId id = unpackExpectedId(static_cast<std::uint64_t>(row.number()));
        whole.setup.expected.insert_or_assign(id, readOldSetup(row));
    });
    const bool formats = readTable(database, "formats", "SELECT * FROM formats ORDER BY rowid", [&](Columns& row) {
        wmbus::RankedFormat format{toBytes(row.blob()), upTo(row.number(), wmbus::FormatRank::Supplied)};
        if (format.rank == wmbus::FormatRank::Supplied)
            whole.setup.suppliedFormats.push_back(std::move(format.format));
        else
            whole.readings.learntFormats.push_back(std::move(format));
    });
    result.setupIsWhole = properties && meters && expected && whole.setup.configuration;
    result.lostReadings = !readOldReadings(database, whole) || !formats;
    return result;
}

} // namespace bridge::meterdb

#include "meterdb/store/contents.h"

#include "base/text.h"
#include "meterdb/meters/meter_fields.h"
#include "meterdb/store/fields.h"
#include "wmbus/link/frame_format.h"
#include "wmbus/security/primitives.h"

namespace bridge::meterdb {

/// A setting, or an entry of the config file.
struct NamedText {
    std::string name;
    std::string text;
};

struct StoredSchedule {
    std::string name;
    std::vector<NamedText> options = {};
};

/// Only stores from before the undo have any.
struct FormerKey {
    MeterId meter;
    Key key;
};

// These lists are the format: released fields never change or move.
// clang-format off
template <typename Io> void listFields(Io& io, NamedText& it) { io(it.name, it.text); }
template <typename Io> void listFields(Io& io, StoredSchedule& it) { io(it.name, it.options); }
template <typename Io> void listFields(Io& io, NetworkRadioName& it) { io(it.name, it.via); }
template <typename Io> void listFields(Io& io, MeterId& it) { io(it.digits); }
template <typename Io> void listFields(Io& io, Manufacturer& it) { io(it.code); }
template <typename Io> void listFields(Io& io, PrimaryAddress& it) { io(it.value); }
template <typename Io> void listFields(Io& io, Slot& it) { io(it.number); }
template <typename Io> void listFields(Io& io, wmbus::Rssi& it) { io(it.dBm); }
template <typename Io> void listFields(Io& io, wmbus::FormatSignature& it) { io(it.value); }
template <typename Io> void listFields(Io& io, wmbus::RankedFormat& it) { io(it.format, it.rank); }
template <typename Io> void listFields(Io& io, ExpectedId& it) { io(it.id, it.manufacturer); }
template <typename Io> void listFields(Io& io, FormerKey& it) { io(it.meter, it.key); }
template <typename Io> void listFields(Io& io, wmbus::Decimal& it) { io(it.digits, it.exponent, it.isNegative); }
template <typename Io> void listFields(Io& io, Total& it) { io(it.amount, it.quantity); }
template <typename Io> void listFields(Io& io, ExchangeFacts& it) { io(it.on, it.final, it.initial); }
template <typename Io> void listFields(Io& io, Proof& it) { io(it.key, it.macSize, it.since); }
template <typename Io> void listFields(Io& io, ClockMark& it) { io(it.at, it.calendar, it.bootId, it.sinceBoot); }
template <typename Io> void listFields(Io& io, SavedClock::Doubt& it) { io(it.until, it.anchor); }
template <typename Io> void listFields(Io& io, SavedClock& it) { io(it.mark, it.doubt); io.addedLater(it.proof); }
template <typename Io> void listFields(Io& io, AlarmSpell& it) { io(it.alarm, it.start, it.end, it.times, it.sources, it.lastSeen); }
template <typename Io> void listFields(Io& io, config::Connection& it) { io(it.kind, it.entry, it.user, it.password); }
template <typename Io> void listFields(Io& io, ApiToken& it) { io(it.name, it.isAdmin, it.hash); }
template <typename Io> void listFields(Io& io, WebAccess& it) { io(it.password, it.tokens); io.addedLater(it.viewersPassword); }
// clang-format on

template <typename Io>
void listFields(Io& io, PasswordHash& it)
{
    io(it.cost.log2OfBlocks, it.cost.blockSize, it.cost.passes, it.salt, it.hash);
}

template <typename Io>
void listFields(Io& io, FormerEntry& it)
{
    bool isInstalled = std::holds_alternative<Address>(it.meter);
    io(isInstalled);
    if (!isInstalled && std::holds_alternative<Address>(it.meter))
        it.meter = ExpectedId();
    std::visit(std::ref(io), it.meter);
    io.enclosed(it.setup);
}

template <typename Io>
void listFields(Io& io, MeterSetup& it)
{
    io(it.key, it.primary, it.adapter, it.wireId, it.locked, it.container, it.keepsLayouts, it.name, it.standsInFor,
       it.isConfirmed);
    io.addedLater(it.slot);
    io.addedLater(it.predecessor);
    const auto addRowsOf = [&](int firstVersion, int lastVersion) {
        for (const MeterField& field : meterFields())
            if (field.since >= firstVersion && field.since <= lastVersion)
                std::visit([&](auto part) { io.addedLater(it.*part.stored); }, field.part);
    };
    addRowsOf(1, 2);
    io.addedLater(it.earlierMeters);
    // Four fields from before the undo keep their places.
    std::vector<FormerKey> keys;
    std::string total;
    bool cameBack = false;
    io.addedLater(keys);
    io.addedLater(it.hasGivenPrimary);
    io.addedLater(total);
    io.addedLater(cameBack);
    io.addedLater(total);
    if (cameBack)
        it.predecessor.reset();
    io.addedLater(it.fitted);
    io.addedLater(it.beforeExchange);
    io.addedLater(it.totalWhenItLeft);
    addRowsOf(3, INT32_MAX);
}

template <typename Io>
void listFields(Io& io, LastTelegram& it)
{
    io(it.at, it.mode, it.rssi, it.verdict, it.protection, it.openedBy, it.encryptionMethod, it.adapter, it.signature,
       it.statusByte);
}

template <typename Io>
void listFields(Io& io, Heard& it)
{
    io(it.last, it.trust, it.readings);
    io.addedLater(it.alarms.spells);
    for (Reading& reading : it.readings)
        io.addedLater(reading.doubts);
    for (Reading& reading : it.readings)
        io.addedLater(reading.heard.calendar);
}

template <typename Io>
void listFields(Io& io, Trust& it)
{
    io(it.proof, it.counter, it.lastLookedEncrypted, it.failures);
}

template <typename Io>
void listFields(Io& io, Reading& it)
{
    io(it.reception.telegram, it.reception.mode, it.reception.rssi, it.heard.at, it.heard.date, it.protection,
       it.format);
}

namespace {

constexpr std::string_view FactoryKeyName = "factory-key";

template <typename... Fields>
void put(RowWriter& rows, RowKey key, const Fields&... fields)
{
    FieldWriter writer;
    writer(fields...);
    rows.put(key, writer.bytes());
}

template <typename Value>
Value read(const Row& row)
{
    Value value;
    FieldReader(row.payload)(value);
    return value;
}

RowKey keyOf(const ExpectedId& id)
{
    return {RowKind::Expected,
            std::uint64_t{id.id.digits} << 17 | (id.manufacturer ? 0x10000U | id.manufacturer->code : 0)};
}

void writeConfiguration(RowWriter& rows, const Configuration& configuration)
{
    std::vector<NamedText> texts;
    for (const config::SettingRow& row : config::settingTable()) {
        const bool isFactoryKey = row.id == config::Setting::GlobalKey && configuration.settings.hasFactoryKey();
        if (!row.live)
            texts.push_back({std::string(isFactoryKey ? FactoryKeyName : row.name),
                             config::formatValue(row, configuration.settings.value(row.id))});
    }
    put(rows, {RowKind::Settings}, texts, configuration.installUntil);
    texts.clear();
    for (const auto& [name, fingerprint] : configuration.fromConfigFile)
        texts.push_back({name, fingerprint});
    put(rows, {RowKind::ConfigFile}, texts);
    put(rows, {RowKind::WebAccess}, configuration.web);
    std::vector<StoredSchedule> schedules;
    for (const auto& [name, options] : configuration.schedules) {
        schedules.push_back({name});
        for (const auto& [option, text] : options)
            schedules.back().options.push_back({option, text});
    }
    put(rows, {RowKind::Schedule}, schedules);
    put(rows, {RowKind::Connections}, configuration.connections);
}

Configuration readConfiguration(const Row& row)
{
    Configuration configuration;
    std::vector<NamedText> texts;
    FieldReader(row.payload)(texts, configuration.installUntil);
    for (const auto& [name, text] : texts)
        readSetting(name, text, configuration.settings);
    return configuration;
}

void writeObservations(RowWriter& rows, const Observations& observations)
{
    put(rows, {RowKind::Observations}, observations.radioRestarts, static_cast<std::uint32_t>(observations.capacity),
        observations.wiredPrimaries.to_string(), observations.networkRadios);
}

Observations readObservations(const Row& row)
{
    std::uint32_t radioRestarts = 0;
    std::uint32_t capacity = 0;
    std::string wired;
    std::vector<NetworkRadioName> radios;
    FieldReader fields(row.payload);
    fields(radioRestarts, capacity, wired);
    fields.addedLater(radios);
    require(wired.find_first_not_of("01") == std::string::npos, "list of wired meters");
    return {radioRestarts, PrimarySet(wired), capacity, std::move(radios)};
}

void writeSuppliedFormats(RowWriter& rows, const std::vector<Bytes>& formats)
{
    for (const Bytes& format : formats)
        put(rows, {RowKind::SuppliedFormat, wmbus::crypto::crc32c(format)}, format);
}

template <typename Value>
void putOrErase(RowWriter& rows, RowKey key, const std::optional<Value>& value)
{
    value ? put(rows, key, *value) : rows.erase(key);
}

Slot checkSlot(Slot slot)
{
    require(slot.number <= Slot::HighestPossible, "slot");
    return slot;
}

void checkSetup(MeterSetup& setup)
{
    constexpr int MostDecimals = 40;
    require(setup.primary <= PrimaryAddress{PrimaryAddress::Highest}, "primary address");
    checkSlot(setup.slot);
    setup.name = printable(setup.name);
    const Total last = setup.totalWhenItLeft.value_or(Total());
    for (const auto& total : {setup.fitted.final, setup.fitted.initial, std::optional(last.amount)})
        require(!total || (total->exponent >= -MostDecimals && total->exponent <= MostDecimals), "total");
    require(last.quantity < wmbus::MainQuantity::Count, "total");
    for (FormerEntry& former : setup.beforeExchange)
        checkSetup(former.setup);
}

MeterSetup readMeterSetup(const Row& row)
{
    auto setup = read<MeterSetup>(row);
    checkSetup(setup);
    return setup;
}

WebAccess readWebAccess(const Row& row)
{
    auto access = read<WebAccess>(row);
    for (const auto& password : {access.password, access.viewersPassword})
        require(!password || password->isSound(), "password");
    return access;
}

std::map<std::string, Options> readSchedules(const Row& row)
{
    std::map<std::string, Options> all;
    for (const auto& [name, options] : read<std::vector<StoredSchedule>>(row))
        for (const NamedText& option : options)
            all[name][option.name] = option.text;
    return all;
}

Proof readProof(const Row& row)
{
    const auto proof = read<Proof>(row);
    require(proof.key <= KeyRole::Adapter, "key");
    return proof;
}

Heard readHeard(const Row& row)
{
    auto heard = read<Heard>(row);
    const auto isPossible = [](const std::optional<wmbus::Rssi>& rssi) {
        return !rssi || (rssi->dBm >= -200 && rssi->dBm <= 0);
    };
    require(heard.last && heard.last->verdict < wmbus::Verdict::Count && isPossible(heard.last->rssi) &&
                heard.readings.size() <= Heard::MostReadings,
            "status");
    for (const Reading& reading : heard.readings)
        require(reading.reception.telegram.size() <= wmbus::LongestTelegram && isPossible(reading.reception.rssi),
                "telegram");
    std::bitset<256> isOpen;
    for (const AlarmSpell& spell : heard.alarms.spells) {
        require(spell.alarm < wmbus::Alarm::Count && !isOpen[static_cast<Byte>(spell.alarm)], "alarm");
        isOpen[static_cast<Byte>(spell.alarm)] = !spell.end;
    }
    return heard;
}

wmbus::RankedFormat readLearntFormat(const Row& row)
{
    auto format = read<wmbus::RankedFormat>(row);
    require(format.rank < wmbus::FormatRank::Supplied, "format");
    return format;
}

} // namespace

void writeRows(RowWriter& rows, const Setup& setup)
{
    writeConfiguration(rows, setup.configuration.value());
    writeObservations(rows, setup.observations);
    for (const auto& [address, meter] : setup.meters)
        put(rows, {RowKind::Meter, address.packed()}, meter.setup);
    for (const auto& [address, meter] : setup.meters)
        if (meter.proof)
            put(rows, {RowKind::Proof, address.packed()}, *meter.proof);
    for (const auto& [id, entry] : setup.expected)
        put(rows, keyOf(id), entry);
    writeSuppliedFormats(rows, setup.suppliedFormats);
    put(rows, {RowKind::HighestSlot}, setup.highestSlot);
}

void writeRows(RowWriter& rows, const SetupUpdate& update)
{
    if (update.observations)
        writeObservations(rows, *update.observations);
    for (const auto& [address, meter] : update.meters) {
        putOrErase(rows, {RowKind::Meter, address.packed()}, meter ? std::optional(meter->setup) : std::nullopt);
        putOrErase(rows, {RowKind::Proof, address.packed()}, meter ? meter->proof : std::nullopt);
    }
    for (const ExpectedId& id : update.claimedEntries)
        rows.erase(keyOf(id));
    if (!update.meters.empty())
        put(rows, {RowKind::HighestSlot}, update.highestSlot);
}

void writeRows(RowWriter& rows, const Change& change)
{
    if (change.deletesAllMeters || change.replacement)
        for (const RowKind kind : {RowKind::Meter, RowKind::Proof, RowKind::Expected})
            rows.eraseAll(kind);
    if (change.replacement) {
        rows.eraseAll(RowKind::SuppliedFormat);
        return writeRows(rows, change.replacement->setup);
    }
    if (change.configuration)
        writeConfiguration(rows, *change.configuration);
    for (const auto& [address, setup] : change.meters)
        putOrErase(rows, {RowKind::Meter, address.packed()}, setup);
    for (const Address& address : change.trustCleared)
        rows.erase({RowKind::Proof, address.packed()});
    for (const auto& [id, setup] : change.expected)
        putOrErase(rows, keyOf(id), setup);
    writeSuppliedFormats(rows, change.suppliedFormats);
    if (change.highestSlot.isGiven())
        put(rows, {RowKind::HighestSlot}, change.highestSlot);
}

void writeRows(RowWriter& rows, const Readings& readings)
{
    for (const auto& [address, heard] : readings.heard)
        put(rows, {RowKind::Heard, address.packed()}, heard);
    for (std::uint64_t position = 0; const wmbus::RankedFormat& format : readings.learntFormats)
        put(rows, {RowKind::LearntFormat, position++}, format);
}

void writeRows(RowWriter& rows, const ReadingsUpdate& update)
{
    for (const Address& address : update.goneMeters)
        rows.erase({RowKind::Heard, address.packed()});
    if (update.replacesFormats)
        rows.eraseAll(RowKind::LearntFormat);
    writeRows(rows, update.readings);
}

void writeRows(RowWriter& rows, const SavedClock& clock)
{
    put(rows, {RowKind::Clock}, clock);
}

void readRow(const Row& row, Snapshot& into)
{
    Setup& setup = into.setup;
    const Address address = Address::unpack(row.key.id);
    switch (row.key.kind) {
    case RowKind::Settings: setup.configuration = readConfiguration(row); break;
    case RowKind::ConfigFile:
        for (auto& [name, fingerprint] : read<std::vector<NamedText>>(row))
            if (setup.configuration)
                setup.configuration->fromConfigFile[name] = std::move(fingerprint);
        break;
    case RowKind::Observations: setup.observations = readObservations(row); break;
    case RowKind::Meter: setup.meters.insert_or_assign(address, StoredMeter{readMeterSetup(row)}); break;
    case RowKind::Proof:
        if (const auto meter = setup.meters.find(address); meter != setup.meters.end())
            meter->second.proof = readProof(row);
        break;
    case RowKind::Expected: setup.expected.insert_or_assign(unpackExpectedId(row.key.id), readMeterSetup(row)); break;
    case RowKind::SuppliedFormat: setup.suppliedFormats.push_back(read<Bytes>(row)); break;
    case RowKind::HighestSlot: setup.highestSlot = checkSlot(read<Slot>(row)); break;
    case RowKind::WebAccess:
        if (setup.configuration)
            setup.configuration->web = readWebAccess(row);
        break;
    case RowKind::Schedule:
        if (setup.configuration)
            setup.configuration->schedules = readSchedules(row);
        break;
    case RowKind::Connections:
        for (config::Connection& connection : read<std::vector<config::Connection>>(row))
            if (setup.configuration && connection.kind < config::Connection::Kind::Count)
                setup.configuration->connections.push_back(std::move(connection));
        break;
    case RowKind::Clock: into.clock = read<SavedClock>(row); break;
    case RowKind::Heard: into.readings.heard.emplace_back(address, readHeard(row)); break;
    case RowKind::LearntFormat: into.readings.learntFormats.push_back(readLearntFormat(row)); break;
    default: break;
    }
}

void readSetting(std::string_view name, std::string_view text, config::Settings& settings)
{
    const bool isFactoryKey = name == FactoryKeyName;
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

ExpectedId unpackExpectedId(std::uint64_t packed)
{
    ExpectedId id{{static_cast<std::uint32_t>(packed >> 17)}};
    if ((packed & 0x10000) != 0)
        id.manufacturer = Manufacturer{static_cast<std::uint16_t>(packed)};
    return id;
}

} // namespace bridge::meterdb

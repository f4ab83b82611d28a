#include "app/control/meter_json.h"

#include "base/text.h"
#include "wmbus/medium.h"

namespace bridge::app {
namespace {

constexpr auto AsText = [](const auto& value) { return toQt(value.text()); };

QJsonObject describeSetup(const meterdb::MeterSetup& setup, MeterId id, bool showKey)
{
    QJsonObject row{{"id", toQt(id.text())},
                    {"name", toQt(setup.name)},
                    {"primary", jsonOr(setup.primary, [](PrimaryAddress primary) { return int{primary.value}; })},
                    {"has_key", setup.key.has_value()},
                    {"locked", setup.locked},
                    {"container", setup.container},
                    {"layouts", setup.keepsLayouts},
                    {"adapter", jsonOr(setup.adapter, AsText)},
                    {"wire_id", jsonOr(setup.wireId, AsText)},
                    {"hex_id", !setup.wireId.value_or(id).isDecimal()},
                    {"key_state", toQt(nameOf(meterdb::KeyState::Untested))},
                    {"answering", false},
                    {"age_unknown", false},
                    {"reports", QJsonArray()},
                    {"stands_in_for", jsonOr(setup.standsInFor, AsText)}};
    for (const char* field : {"manufacturer", "version", "medium", "medium_name", "age_s", "last_heard_s", "rssi",
                              "mode", "encryption", "via", "format_signature", "status_byte", "maker_format"})
        row.insert(field, QJsonValue());
    if (showKey)
        row.insert("key", jsonOr(setup.key, [](const Key& key) { return toQt(meterdb::spellMeterKey(key)); }));
    return row;
}

QJsonValue ageOf(Instant heardAt, const meterdb::Serving& serving)
{
    return jsonOr(serving.ageOf(heardAt), [](Duration age) { return qint64{age / 1s}; });
}

void describeHeard(QJsonObject& row, const meterdb::Meter& meter, const meterdb::Serving& serving)
{
    const auto& last = meter.heard.last;
    row["status"] = toQt(last ? nameOf(last->verdict) : "not-heard");
    row["key_state"] = toQt(nameOf(keyStateOf(meter)));
    if (!last)
        return;
    row["last_heard_s"] = ageOf(last->at, serving);
    row["rssi"] = jsonOr(last->rssi, [](wmbus::Rssi rssi) { return rssi.dBm; });
    row["mode"] = last->mode != wmbus::RadioMode::Unknown ? toQt(nameOf(last->mode)) : QJsonValue();
    row["status_byte"] = last->statusByte;
    row["reports"] = complaintsJson(last->statusByte);
    row["maker_format"] = nameJson(makerFormatOf(meter));
    row["encryption"] = last->encryptionMethod;
    row["via"] = jsonOr(last->adapter, AsText);
    row["format_signature"] = jsonOr(
        last->signature, [](wmbus::FormatSignature signature) { return toQt(fmt::format("{:04X}", signature.value)); });
    if (const meterdb::Reading* kept = meter.heard.newest())
        row["age_s"] = ageOf(kept->heard.at, serving);
    row["age_unknown"] = row["last_heard_s"].isNull() || (meter.heard.newest() != nullptr && row["age_s"].isNull());
}

template <typename Value>
Result<> readRemovable(const QJsonObject& fields, const char* name, std::optional<std::optional<Value>>& into)
{
    if (!fields.contains(name))
        return {};
    const std::string text = textOf(fields.value(name));
    if (lowered(text) == "none") {
        into.emplace();
        return {};
    }
    return Value::parse(text).map([&](const Value& value) { into = value; });
}

QJsonArray remarksOn(const meterdb::Reading& reading, const Address& listedAs)
{
    const ByteView telegram = reading.reception.telegram;
    QJsonArray remarks = remarksJson(reading.isTranslated ? reading.maker : nullptr, telegram, reading.records);
    if (const auto address = wmbus::identify(telegram).headers.trueAddress; address && *address != listedAs)
        remarks.append(toQt(fmt::format("its true address is {} ({}); it is listed under the one in its link header",
                                        address->text(), wmbus::mediumNameOf(*address))));
    return remarks;
}

} // namespace

QJsonObject describeMeter(const meterdb::Receiver& receiver, const meterdb::MeterHandle& handle, Instant now,
                          bool showKey)
{
    if (const auto* id = std::get_if<meterdb::ExpectedId>(&handle)) {
        QJsonObject row = describeSetup(receiver.meters().expected().at(*id), id->id, showKey);
        row["address"] = toQt(id->text());
        row["manufacturer"] = jsonOr(id->manufacturer, [](Manufacturer maker) { return toQt(maker.letters()); });
        row["status"] = "expected";
        return row;
    }
    const meterdb::Meter& meter = *receiver.meters().find(std::get<Address>(handle));
    QJsonObject row = describeSetup(meter.setup, meter.address.id, showKey);
    row["address"] = toQt(meter.address.text());
    row["manufacturer"] = toQt(meter.address.manufacturer.letters());
    row["version"] = meter.address.version;
    row["medium"] = meter.address.medium;
    row["medium_name"] = toQt(wmbus::mediumNameOf(meter.address));
    row["answering"] = receiver.serving(now).isAnswering(meter);
    if (!meter.wirePrimary())
        row["primary"] = QJsonValue();
    describeHeard(row, meter, receiver.serving(now));
    return row;
}

QJsonArray describeReadings(const meterdb::Meter& meter, const meterdb::Serving& serving)
{
    QJsonArray readings;
    for (const meterdb::Reading& reading : meter.heard.readings)
        readings.append(QJsonObject{
            {"age_s", ageOf(reading.heard.at, serving)},
            {"served", serving.isFresh(reading.heard.at)},
            {"status", toQt(nameOf(reading.verdict))},
            {"maker_format", nameJson(reading.maker)},
            {"remarks", remarksOn(reading, meter.address)},
            {"telegram", toQt(toHex(reading.reception.telegram))},
            {"records", toJson(wmbus::measure(wmbus::splitRecords(reading.records).value_or(wmbus::RecordList())))}});
    return readings;
}

Result<meterdb::MeterEdit> readMeterEdit(const QJsonObject& fields)
{
    meterdb::MeterEdit edit;
    const auto readKey = [&] {
        return meterdb::parseMeterKey(textOf(fields.value("key"))).map([&](const auto& key) { edit.key = key; });
    };
    for (const Result<>& read :
         {fields.contains("key") ? readKey() : Result<>(), readRemovable(fields, "primary", edit.primary),
          readRemovable(fields, "adapter", edit.adapter), readRemovable(fields, "wire_id", edit.wireId)})
        if (!read)
            return failure(read);
    const auto flag = [&](const char* name) {
        return fields.contains(name) ? std::optional(fields.value(name).toBool()) : std::nullopt;
    };
    edit.locked = flag("locked");
    edit.container = flag("container");
    edit.keepsLayouts = flag("layouts");
    if (fields.contains("name"))
        edit.name = textOf(fields.value("name"));
    return edit;
}

} // namespace bridge::app

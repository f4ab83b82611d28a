// Meters and their values, as `meters list --json` and its like print them.
#include "app/json/messages.h"
#include "wmbus/medium.h"
#include "wmbus/status_byte.h"

namespace bridge::app::json {
namespace {

void takeMainValues(Fields& fields, MeterView& meter)
{
    using enum wmbus::MainQuantity;
    std::optional<CalendarTime> usualTime;
    fields.map("alarms", meter.alarms);
    fields.map("value_state", meter.valueState);
    fields.map("received_at", usualTime);
    const QJsonObject texts = fields.object()["exact_values"].toObject();
    const QJsonObject otherTimes = fields.object()["other_times"].toObject();
    // A total from the ledger may be of another layout than the meter has now.
    const auto inLayout = allQuantitiesOf(meter.valueLayout.value_or(wmbus::MainLayout::Other));
    std::vector<wmbus::MainQuantity> quantities(inLayout.begin(), inLayout.end());
    for (const QString& name : texts.keys())
        if (wmbus::MainQuantity other{}; decode(name, other) && std::ranges::count(quantities, other) == 0)
            quantities.push_back(other);
    for (const wmbus::MainQuantity quantity : quantities) {
        const QString name = toQt(nameOf(quantity));
        const auto value = wmbus::MainValue::parse(quantity, texts[name].toString().toStdString());
        if (!value)
            continue;
        meter.values.push_back({*value, usualTime});
        if (const QJsonValue unit = fields.object()["input_units"][name]; unit.isString())
            meter.values.back().counts = unit == "m³" ? Volume : unit == "kWh" ? Energy : Units;
        if (otherTimes.contains(name))
            Fields::take(otherTimes[name], meter.values.back().receivedAt);
    }
}

/// As text, because a JSON number shows no resolution, and most readers keep only 15 of its digits.
QJsonValue spellExactly(const std::vector<ValueView>& values)
{
    QJsonObject texts;
    for (const ValueView& value : values)
        texts.insert(toQt(nameOf(value.quantity)), toQt(value.text()));
    return texts;
}

void showDetails(Fields& fields, const ImportedMeter::Details& details)
{
    QJsonObject changes;
    for (const meterdb::MeterField& field : meterdb::meterFields())
        if (field.differs(details.before, details.after))
            changes.insert(toQt(field.name), QJsonArray{encode(field, details.before), encode(field, details.after)});
    fields.show("entry", details.entry);
    fields.show("name", details.after.name);
    fields.show("changes", QJsonValue(changes));
}

} // namespace

void showMainValues(Fields& fields, const MeterView& meter)
{
    QJsonObject otherTimes;
    for (const ValueView& value : meter.values)
        if (value.receivedAt != meter.receivedAt())
            otherTimes.insert(toQt(nameOf(value.quantity)), Fields::spell(value.receivedAt));
    fields.show("values", spellMainValues(meter.values));
    fields.show("input_units", spellInputUnits(meter.values));
    fields.show("alarms", meter.alarms);
    fields.show("value_state", meter.valueState);
    fields.show("received_at", meter.receivedAt());
    fields.show("other_times", QJsonValue(otherTimes));
}

void mapFields(Fields& fields, AlarmView& value)
{
    fields.map("alarm", value.alarm);
    fields.map("ended", value.hasEnded);
    fields.map("start", value.start);
    fields.map("end", value.end);
    fields.map("age_s", value.sinceStart);
    fields.map("times", value.times);
}

void mapFields(Fields& fields, HeardBy& value)
{
    fields.map("radio", value.radio);
    fields.map("rssi", value.rssi);
    fields.map("last_heard_s", value.sinceHeard);
}

void mapFields(Fields& fields, MeterView& value)
{
    fields.map("alarm_log", value.alarmLog);
    fields.map("address", value.meter);
    meterdb::MeterEdit read;
    fields.mapSetup(value, read, [&](const meterdb::MeterField& field) {
        return value.showsKey || field.kind() != meterdb::MeterField::Kind::Key;
    });
    if (fields.isReading()) {
        static_cast<meterdb::MeterSetup&>(value) = read.appliedTo({});
        value.showsKey = read.key.has_value();
    }
    fields.map("stands_in_for", value.standsInFor);
    bool hasVersionInDoubt = value.hasVersionInDoubt();
    fields.map("version_in_doubt", hasVersionInDoubt);
    if (fields.isReading())
        value.isConfirmed = hasVersionInDoubt;
    fields.map("predecessor", value.predecessor);
    fields.map("has_key", value.hasKey);
    fields.map("key_state", value.keyState);
    fields.map("answering", value.isAnswering);
    fields.map("has_values", value.hasValues);
    fields.map("primary_is_wired_too", value.sharesPrimaryWithWiredMeter);
    fields.map("verdict", value.verdict);
    fields.map("age_unknown", value.isAgeUnknown);
    fields.map("last_heard_s", value.sinceHeard);
    fields.map("age_s", value.age);
    fields.map("rssi", value.rssi);
    fields.map("heard_by", value.heardBy);
    fields.map("mode", value.mode);
    fields.map("encryption", value.encryptionMethod);
    fields.map("status_byte", value.statusByte);
    fields.map("via", value.via);
    fields.map("format_signature", value.signature);
    fields.map("maker_format", value.makerFormat);
    fields.map("dropped", value.droppedAs);
    fields.map("slot", value.slot);
    fields.map("value_age_s", value.valueAge);
    fields.map("value_layout", value.valueLayout);
    if (fields.isReading())
        return takeMainValues(fields, value);
    const Address* address = value.address();
    fields.show("id", meterdb::idOf(value.meter));
    fields.show("hex_id", !value.idOnWire().isDecimal());
    fields.show("manufacturer", value.manufacturer() ? encode(value.manufacturer()->letters()) : QJsonValue());
    fields.show("version", address != nullptr ? encode(address->version) : QJsonValue());
    fields.show("medium", address != nullptr ? encode(address->medium) : QJsonValue());
    fields.show("medium_name", address != nullptr ? encode(wmbus::mediumNameOf(*address)) : QJsonValue());
    fields.show("status", value.status());
    showMainValues(fields, value);
    fields.show("exact_values", spellExactly(value.values));
    fields.show("reports", wmbus::complaintsIn(value.statusByte.value_or(0)));
}

void mapFields(Fields& fields, ReadingView& value)
{
    fields.map("age_s", value.age);
    fields.map("served", value.isServed);
    fields.map("status", value.verdict);
    fields.map("maker_format", value.makerFormat);
    fields.map("remarks", value.remarks);
    fields.map("telegram", value.telegram);
    fields.map("record_bytes", value.records);
    fields.show("records", measureRecords(value.records));
}

void mapFields(Fields& fields, MeterDetails& value)
{
    fields.map("readings", value.readings);
    fields.mapIfSet("explanation", value.explanation);
    mapFields(fields, value.summary);
}

void mapFields(Fields& fields, MeterPage& value)
{
    fields.map("meters", value.meters);
    fields.map("has_more", value.hasMore);
}

void mapFields(Fields& fields, ChangedMeter& value)
{
    fields.map("warnings", value.warnings);
    fields.mapIfSet("replaced", value.replaced);
    mapFields(fields, value.meter);
}

void mapFields(Fields& fields, ImportedMeter& value)
{
    fields.map("meter", value.meter);
    fields.map("change", value.change);
    fields.map("has_key", value.hasKey);
    fields.map("keeps_key", value.keepsItsKey);
    fields.map("tried", value.keyState);
    fields.show("key_state", value.keyState ? nameOf(*value.keyState) : "not-heard");
    if (value.details)
        showDetails(fields, *value.details);
    std::vector<std::string> changed = value.changedFields();
    fields.map("fields", changed);
    for (std::size_t index = 0; const meterdb::MeterField& field : meterdb::meterFields())
        if (const std::size_t bit = index++; fields.isReading())
            value.fields[bit] = std::ranges::count(changed, field.reportedAs) > 0;
}

void mapFields(Fields& fields, ImportedPage& value)
{
    fields.map("meters", value.meters);
}

void mapFields(Fields& fields, wmbus::Measurement& value)
{
    fields.show("quantity", value.quantity);
    fields.show("label", value.label());
    fields.show("value", value.valueText());
    fields.show("number", value.number() != nullptr ? value.number()->approximate() : QJsonValue());
    fields.show("unit", value.unit);
    fields.show("storage", value.storage);
    fields.show("tariff", value.tariff);
    fields.show("subunit", value.subunit);
    fields.show("function", nameOf(value.function));
    if (const auto* series = std::get_if<wmbus::Series>(&value.value))
        fields.show("series", series->points);
}

void mapFields(Fields& fields, wmbus::Series::Point& value)
{
    fields.show("when", value.when);
    fields.show("value", value.value ? value.value->text() : "no data");
    fields.show("number", value.value ? value.value->approximate() : QJsonValue());
}

} // namespace bridge::app::json

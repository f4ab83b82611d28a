#include "app/json/reports.h"

#include "base/text.h"
#include "wmbus/status_byte.h"

namespace bridge::app::json {

void mapFields(Fields& fields, ImportReport& value)
{
    fields.map("meters", value.meters);
    fields.map("notes", value.notes);
    fields.map("warnings", value.warnings);
}

void mapFields(Fields& fields, DecodedTelegram& value)
{
    const wmbus::Decoded& decoded = value.decoded;
    fields.show("address", decoded.headers.meter());
    fields.show("status", decoded.verdict);
    fields.show("explanation", explain(decoded.verdict, decoded.maker));
    fields.show("maker_format", app::nameOf(decoded.maker));
    fields.show("remarks", remarksOn(decoded.isTranslated ? decoded.maker : nullptr, value.telegram, decoded.records));
    fields.show("reports", wmbus::complaintsIn(decoded.headers.status()));
    fields.show("values", spellMainValues(value.values));
    fields.show("input_units", spellInputUnits(value.values));
    fields.show("alarms", wmbus::alarmsAmong(value.alarms));
    fields.show("encryption", decoded.headers.encryptionMethod());
    fields.show("records", measureRecords(decoded.records));
}

void mapFields(Fields& fields, MetersAlarm& value)
{
    mapFields(fields, value.alarm);
    fields.show("address", value.meter->meter);
    fields.show("id", meterdb::idOf(value.meter->meter));
    fields.show("name", value.meter->name);
}

void mapFields(Fields& fields, DeviceReport& value)
{
    fields.map("device", value.path);
    fields.map("usb_id", value.usbId);
    fields.map("product", value.product);
    fields.map("radio", value.radio);
    fields.map("guess", value.isGuess);
    fields.map("warning", value.warning);
}

void mapFields(Fields& fields, SlaveData& value)
{
    const SlaveValues values = valuesOf(value);
    fields.show("address", value.address);
    fields.show("id", value.address.id);
    fields.show("manufacturer", makerOf(value));
    fields.show("version", value.address.version);
    fields.show("medium", value.address.medium);
    fields.show("primary", value.primary <= wired::ToReceiver ? encode(value.primary) : QJsonValue());
    fields.show("status", value.status);
    fields.show("reports", wmbus::complaintsIn(value.status));
    fields.show("maker_format", app::nameOf(values.maker));
    fields.show("values", spellMainValues(values.main));
    fields.show("input_units", spellInputUnits(values.main));
    fields.show("alarms", wmbus::alarmsAmong(values.alarms));
    fields.show("records", values.measurements);
    fields.show("container", values.container.empty() ? QJsonValue() : encode(values.container));
}

void mapFields(Fields& fields, Finding& value)
{
    fields.show("kind", value.kind->name);
    fields.show("problem", value.kind->problem);
    fields.show("remedy", value.kind->remedy);
    fields.show("subject", value.subject);
    fields.show("detail", value.wholeDetail());
}

QJsonValue spellSettings(const std::vector<SettingView>& settings)
{
    QJsonObject object;
    for (const auto& [setting, text] : settings) {
        const config::SettingRow& row = config::rowOf(setting);
        const bool isNumber = text && row.type == config::SettingRow::Type::Number;
        object.insert(toQt(row.name), isNumber ? Fields::spell(parseInteger(*text)) : Fields::spell(text));
    }
    return object;
}

} // namespace bridge::app::json

// What `meters history` and `meters heard` print, and what the page plots.
#include "app/json/messages.h"
#include "wmbus/medium.h"

namespace bridge::app::json {

void mapFields(Fields& fields, HistoryDay& value)
{
    wmbus::MainValue& total = value.reading.total;
    std::string exactTotal = fields.isReading() ? "" : total.text();
    std::optional<std::string> exactUse = value.consumption ? std::optional(value.consumption->text()) : std::nullopt;
    fields.map("date", value.reading.day);
    fields.map("received_at", value.reading.receivedAt);
    fields.map("quantity", total.quantity);
    fields.map("exact_total", exactTotal);
    fields.map("exact_consumption", exactUse);
    if (fields.isReading()) {
        total.value = wmbus::Decimal::parse(exactTotal).value_or(wmbus::Decimal());
        value.consumption = wmbus::Decimal::parse(exactUse.value_or(""));
        return;
    }
    fields.show("unit", unitOf(total.quantity));
    fields.show("total", total);
    fields.show("consumption",
                value.consumption ? encode(wmbus::MainValue{total.quantity, *value.consumption}) : QJsonValue());
}

void mapFields(Fields& fields, ReceptionPeriod& value)
{
    fields.show("age_s", value.age);
    fields.show("telegrams", value.sample.telegrams);
    fields.show("rssi", value.sample.rssi);
}

void mapFields(Fields& fields, StrangerView& value)
{
    fields.map("address", value.address);
    fields.map("last_heard_s", value.sinceHeard);
    fields.map("rssi", value.rssi);
    fields.map("status", value.verdict);
    fields.map("telegrams", value.telegrams);
    fields.show("id", value.address.id);
    fields.show("manufacturer", value.address.manufacturer.letters());
    fields.show("medium_name", wmbus::mediumNameOf(value.address));
}

void mapFields(Fields& fields, Layer& value)
{
    fields.show("name", value.name);
    fields.show("text", value.text);
}

void mapFields(Fields& fields, TriedKey& value)
{
    fields.show("key_state", value.state);
}

} // namespace bridge::app::json

// The ledger's and the survey's: days, reports and their schedules, and what the page plots.
#include "app/json/messages.h"
#include "wmbus/medium.h"

namespace bridge::app::json {

void mapFields(Fields& fields, HistoryDay& value)
{
    meterdb::Entry& reading = value.reading;
    Date day = reading.day;
    std::string source(nameOf(reading.source));
    fields.map("date", day);
    fields.map("source", source);
    fields.map("received_at", reading.time);
    fields.map("quantity", reading.quantity);
    fields.map("exact_total", reading.total);
    fields.map("exact_consumption", value.consumption);
    reading.day = day;
    for (const auto one : {meterdb::Source::Stored, meterdb::Source::Typed})
        reading.source = nameOf(one) == source ? one : reading.source;
    fields.show("unit", unitOf(reading.quantity));
    fields.show("total", reading.value());
    fields.show("consumption",
                value.consumption ? encode(wmbus::MainValue{reading.quantity, *value.consumption}) : QJsonValue());
}

void mapFields(Fields& fields, MetersPattern& value)
{
    fields.map("meter", value.meter);
    fields.map("pattern", value.pattern);
    fields.map("detail", value.detail);
}

void mapFields(Fields& fields, ReportMade& value)
{
    fields.map("period", value.period);
    fields.map("summary", value.summary);
    fields.map("complete", value.isComplete);
}

void mapFields(Fields& fields, MakeReport& value)
{
    fields.map("options", value.options);
}

void mapFields(Fields& fields, ScheduleView& value)
{
    fields.map("name", value.name);
    fields.map("options", value.options);
}

void mapFields(Fields& fields, PutSchedule& value)
{
    fields.map("name", value.name);
    fields.map("new", value.isNew);
    fields.map("options", value.options);
}

void mapFields(Fields& fields, DeleteSchedule& value)
{
    fields.map("name", value.name);
}

void mapFields(Fields& fields, SentReport& value)
{
    fields.map("file", value.file);
    fields.map("destination", value.destination);
    fields.map("summary", value.summary);
}

void mapFields(Fields& fields, SendReport& value)
{
    fields.map("name", value.name);
    fields.map("on", value.on);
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

#include "app/json/broker_messages.h"

#include "app/json/messages.h"
#include "wmbus/medium.h"

#include <QJsonDocument>

namespace bridge::app::json {
namespace {

using Sensor = wmbus::QuantityRow::Sensor;

/// Home Assistant's dashboard takes only those volumes that say what they are of.
Sensor sensorFor(const wmbus::QuantityRow& row, const Address& meter)
{
    Sensor sensor = row.sensor;
    if (sensor.deviceClass == "volume")
        sensor.deviceClass = wmbus::hasKindOfMedium(meter, 0x07) ? "water"
                             : wmbus::hasMedium(meter, 0x03)     ? "gas"
                                                                 : "volume";
    return sensor;
}

/// Only letters, digits and underscores are allowed in it.
std::string deviceIdOf(const Address& meter, const Topics& topics)
{
    std::string id = fmt::format("wmbus_{}_{}", topics.receiver.text(), meter.text());
    std::ranges::replace(id, '.', '_');
    return id;
}

std::string compactText(const QJsonObject& object)
{
    return QJsonDocument(object).toJson(QJsonDocument::Compact).toStdString();
}

} // namespace

std::string Topics::announcementOf(const Address& meter) const
{
    return fmt::format("{}/device/{}/config", discoveryPrefix, deviceIdOf(meter, *this));
}

std::string stateMessage(const MeterView& meter)
{
    Fields fields;
    fields.show("address", meter.meter);
    fields.show("name", meter.name);
    fields.show("rssi", meter.rssi);
    fields.show("slot", meter.slot);
    showMainValues(fields, meter);
    return compactText(fields.object());
}

std::string announcementMessage(const meterdb::Meter& announced, const QuantitySet& quantities, const Topics& topics)
{
    const Address& meter = announced.address;
    const std::string& name = announced.setup.name;
    const std::string id = deviceIdOf(meter, topics);
    QJsonObject components;
    // `get` gives None, which is "unknown", for a value that has grown too old. `value_json.values` would be a method.
    const auto add = [&](std::string_view key, std::string_view within, const Sensor& sensor, std::string_view unit) {
        QJsonObject entity{{"platform", "sensor"},
                           {"name", toQt(sensor.name)},
                           {"unique_id", toQt(fmt::format("{}_{}", id, key))},
                           {"value_template", toQt(fmt::format("{{{{ value_json{}.get('{}') }}}}", within, key))}};
        if (!sensor.deviceClass.empty())
            entity.insert("device_class", toQt(sensor.deviceClass));
        if (!sensor.stateClass.empty())
            entity.insert("state_class", toQt(sensor.stateClass));
        if (!unit.empty())
            entity.insert("unit_of_measurement", toQt(unit));
        if (sensor.isDiagnostic)
            entity.insert("entity_category", "diagnostic");
        // Statistics belong to the entity's id, which is made of the name. Under that of the meter before it, a
        // successor's first total would be booked as a fall. Older versions read the first key, newer the second.
        if (announced.setup.predecessor && sensor.stateClass == "total") {
            entity.insert("object_id", entity["unique_id"].toString().toLower());
            entity.insert("default_entity_id", "sensor." + entity["object_id"].toString());
        }
        components.insert(toQt(key), entity);
    };
    for (const auto& [quantity, counted] : quantities)
        add(nameOf(quantity), "['values']", sensorFor(rowOf(quantity), meter), unitOf(counted));
    for (const wmbus::Alarm alarm : wmbus::alarmsAmong(wmbus::possibleAlarmsOf(meter))) {
        const wmbus::AlarmRow& row = rowOf(alarm);
        const QString key = "alarm_" + toQt(row.name).replace(u'-', u'_');
        components.insert(
            key, QJsonObject{{"platform", "binary_sensor"},
                             {"name", toQt(row.words.texts[0])},
                             {"device_class", toQt(row.deviceClass)},
                             {"unique_id", toQt(id) + "_" + key},
                             {"value_template",
                              toQt(fmt::format("{{{{ 'ON' if '{}' in value_json.alarms else 'OFF' }}}}", row.name))}});
    }
    add("rssi", "", {"Signal", "signal_strength", "measurement", true}, "dBm");
    add("received_at", "", {"Received", "timestamp", "", true}, "");

    const std::string medium = wmbus::mediumNameOf(meter);
    const QJsonObject device{{"identifiers", QJsonArray{toQt(id)}},
                             {"name", toQt(name.empty() ? medium + " " + meter.id.text() : name)},
                             {"manufacturer", toQt(meter.manufacturer.letters())},
                             {"model", toQt(medium)},
                             {"serial_number", toQt(meter.id.text())}};
    return compactText({{"device", device},
                        {"origin", QJsonObject{{"name", "wmbus-bridge"}, {"sw_version", BRIDGE_VERSION}}},
                        {"state_topic", toQt(topics.stateOf(meter))},
                        {"availability", QJsonArray{QJsonObject{{"topic", toQt(topics.status())}},
                                                    QJsonObject{{"topic", toQt(topics.statusOf(meter))}}}},
                        {"availability_mode", "all"},
                        {"components", components}});
}

} // namespace bridge::app::json

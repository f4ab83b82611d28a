#include "app/json/broker_messages.h"

#include "app/json/messages.h"
#include "wmbus/medium.h"

#include <QJsonDocument>

namespace bridge::app::json {
namespace {

using wmbus::MainQuantity;

/// As Home Assistant spells it.
struct Sensor {
    const char* name;
    const char* deviceClass = nullptr;
    const char* stateClass = nullptr;
    bool isDiagnostic = false;
};

// Totals are not `total_increasing`, which would book a whole reading again after a meter has run back a litre.
// Due values have no state class, because their statistics would mean nothing.
Sensor sensorFor(MainQuantity quantity, const Address& meter)
{
    const char* volumeClass = wmbus::hasKindOfMedium(meter, 0x07) ? "water"
                              : wmbus::hasMedium(meter, 0x03)     ? "gas"
                                                                  : "volume";
    switch (quantity) {
    case MainQuantity::Volume: return {"Volume", volumeClass, "total"};
    case MainQuantity::DueVolume: return {"Volume at due date", volumeClass};
    case MainQuantity::Energy: return {"Energy", "energy", "total"};
    case MainQuantity::DueEnergy: return {"Energy at due date", "energy"};
    case MainQuantity::BackwardEnergy: return {"Energy returned", "energy", "total"};
    // Most allocators start from 0 again at each due date.
    case MainQuantity::Units: return {"Units", nullptr, "total_increasing"};
    case MainQuantity::DueUnits: return {"Units at due date"};
    case MainQuantity::DueDate: return {"Due date", "date"};
    case MainQuantity::Power: return {"Power", "power", "measurement"};
    case MainQuantity::Flow: return {"Flow", "volume_flow_rate", "measurement"};
    case MainQuantity::FlowTemperature: return {"Flow temperature", "temperature", "measurement"};
    case MainQuantity::ReturnTemperature: return {"Return temperature", "temperature", "measurement"};
    case MainQuantity::Temperature: return {"Temperature", "temperature", "measurement"};
    case MainQuantity::Humidity: return {"Humidity", "humidity", "measurement"};
    default: return {.name = "Error flags", .isDiagnostic = true};
    }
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

std::string announcementMessage(const Address& meter, const std::string& name, QuantitySet quantities,
                                const Topics& topics)
{
    const std::string id = deviceIdOf(meter, topics);
    QJsonObject components;
    // `get` gives None, which is "unknown", for a value that has grown too old. `value_json.values` would be a method.
    const auto add = [&](std::string_view key, std::string_view within, const Sensor& sensor, std::string_view unit) {
        QJsonObject entity{{"platform", "sensor"},
                           {"name", sensor.name},
                           {"unique_id", toQt(fmt::format("{}_{}", id, key))},
                           {"value_template", toQt(fmt::format("{{{{ value_json{}.get('{}') }}}}", within, key))}};
        if (sensor.deviceClass != nullptr)
            entity.insert("device_class", sensor.deviceClass);
        if (sensor.stateClass != nullptr)
            entity.insert("state_class", sensor.stateClass);
        if (!unit.empty())
            entity.insert("unit_of_measurement", toQt(unit));
        if (sensor.isDiagnostic)
            entity.insert("entity_category", "diagnostic");
        components.insert(toQt(key), entity);
    };
    for (std::size_t index = 0; index < quantities.size(); ++index)
        if (const auto quantity = static_cast<MainQuantity>(index); quantities[index])
            add(nameOf(quantity), "['values']", sensorFor(quantity, meter), unitOf(quantity));
    add("rssi", "", {"Signal", "signal_strength", "measurement", true}, "dBm");
    add("received_at", "", {"Received", "timestamp", nullptr, true}, "");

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

#pragma once

#include "app/system/qt_text.h"
#include "config/setting_values.h"
#include "meterdb/meters/meter_fields.h"
#include "meterdb/meters/meter_name.h"
#include "meterdb/state/snapshot.h"
#include "wmbus/values/main_values.h"

#include <QJsonArray>
#include <QJsonObject>

/// How single values are spelt. `decode` is false for what is no such value.
namespace bridge::app::json {

QJsonValue encode(bool value);
QJsonValue encode(std::string_view text);
QJsonValue encode(const char* text) = delete;
/// In whole seconds.
QJsonValue encode(Duration duration);
QJsonValue encode(Minutes minutes);
QJsonValue encode(Date date);
/// ISO 8601, in local time with its offset.
QJsonValue encode(CalendarTime time);
/// A number, or a date as text.
QJsonValue encode(const wmbus::MainValue& value);
/// As text, which is exact.
QJsonValue encode(const wmbus::Decimal& number);
QJsonValue encode(const meterdb::Options& options);
QJsonValue encode(meterdb::Slot slot);
QJsonValue encode(const Bytes& bytes);
QJsonValue encode(const Key& key);
QJsonValue encode(MeterId id);
QJsonValue encode(PrimaryAddress primary);
QJsonValue encode(const Address& address);
QJsonValue encode(const meterdb::ExpectedId& id);
QJsonValue encode(const meterdb::MeterHandle& meter);
QJsonValue encode(wmbus::Rssi rssi);
QJsonValue encode(wmbus::FormatSignature signature);
QJsonValue encode(config::Setting setting);
QJsonValue encode(const config::InstallFilter& filter);
QJsonValue encode(const std::map<std::string, std::uint64_t>& counts);

bool decode(const QJsonValue& json, bool& value);
bool decode(const QJsonValue& json, std::string& text);
bool decode(const QJsonValue& json, Duration& duration);
bool decode(const QJsonValue& json, Minutes& minutes);
bool decode(const QJsonValue& json, Date& date);
bool decode(const QJsonValue& json, CalendarTime& time);
bool decode(const QJsonValue& json, wmbus::Decimal& number);
bool decode(const QJsonValue& json, meterdb::Options& options);
bool decode(const QJsonValue& json, meterdb::Slot& slot);
bool decode(const QJsonValue& json, Bytes& bytes);
bool decode(const QJsonValue& json, Key& key);
bool decode(const QJsonValue& json, MeterId& id);
bool decode(const QJsonValue& json, PrimaryAddress& primary);
bool decode(const QJsonValue& json, Address& address);
bool decode(const QJsonValue& json, meterdb::ExpectedId& id);
bool decode(const QJsonValue& json, meterdb::MeterHandle& meter);
bool decode(const QJsonValue& json, wmbus::Rssi& rssi);
bool decode(const QJsonValue& json, wmbus::FormatSignature& signature);
bool decode(const QJsonValue& json, config::Setting& setting);
bool decode(const QJsonValue& json, config::InstallFilter& filter);
bool decode(const QJsonValue& json, std::map<std::string, std::uint64_t>& counts);

QJsonValue encode(const meterdb::MeterField& field, const meterdb::MeterSetup& setup);
/// Null removes. Its error is for the API's callers.
Result<> decode(const meterdb::MeterField& field, const QJsonValue& json, meterdb::MeterEdit& edit);
/// As the command line would have it.
std::string asWord(const QJsonValue& value);

template <typename Value>
concept WholeNumber = std::integral<Value> && !std::same_as<Value, bool>;

template <WholeNumber Number>
QJsonValue encode(Number number)
{
    return static_cast<qint64>(number);
}

template <WholeNumber Number>
bool decode(const QJsonValue& json, Number& number)
{
    number = static_cast<Number>(json.toInteger());
    return json.isDouble() && std::in_range<Number>(json.toInteger());
}

template <typename Value>
concept NamedChoice = std::is_enum_v<Value> && requires(Value value)
{
    nameOf(value);
};

template <NamedChoice Choice>
QJsonValue encode(Choice choice)
{
    return toQt(nameOf(choice));
}

template <NamedChoice Choice>
bool decode(const QJsonValue& json, Choice& choice)
{
    const std::string name = json.toString().toStdString();
    for (int index = 0; index < static_cast<int>(Choice::Count); ++index) {
        choice = static_cast<Choice>(index);
        if (nameOf(choice) == name)
            return true;
    }
    return false;
}

} // namespace bridge::app::json

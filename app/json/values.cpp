#include "app/json/values.h"

#include "app/system/clock.h"
#include "base/text.h"

#include <QDateTime>

namespace bridge::app::json {
namespace {

template <typename Value, typename Parse>
bool decodeText(const QJsonValue& json, Value& value, Parse parse)
{
    const auto parsed = parse(json.toString().toStdString());
    value = parsed ? *parsed : value;
    return json.isString() && parsed;
}

template <typename Length>
bool decodeLength(const QJsonValue& json, Length& length)
{
    std::int32_t count = 0;
    const bool isNumber = decode(json, count);
    length = Length(count);
    return isNumber;
}

} // namespace

QJsonValue encode(bool value)
{
    return value;
}

QJsonValue encode(std::string_view text)
{
    return toQt(text);
}

QJsonValue encode(Duration duration)
{
    return qint64{duration / 1s};
}

QJsonValue encode(Minutes minutes)
{
    return qint64{minutes.count()};
}

QJsonValue encode(Date date)
{
    return toQt(isoText(date));
}

QJsonValue encode(CalendarTime time)
{
    return toQt(isoText(time));
}

QJsonValue encode(const wmbus::MainValue& value)
{
    const wmbus::Decimal* number = value.number();
    if (number == nullptr)
        return toQt(value.text());
    // A double would lose the low ones of 64 flags.
    if (number->exponent == 0 && !number->isNegative && std::in_range<qint64>(number->digits))
        return encode(number->digits);
    return number->approximate();
}

QJsonValue encode(meterdb::Slot slot)
{
    return slot.isGiven() ? encode(slot.number) : QJsonValue();
}

QJsonValue encode(const Bytes& bytes)
{
    return toQt(toHex(bytes));
}

QJsonValue encode(const Key& key)
{
    return toQt(meterdb::spellMeterKey(key));
}

QJsonValue encode(MeterId id)
{
    return toQt(id.text());
}

QJsonValue encode(PrimaryAddress primary)
{
    return primary.value;
}

QJsonValue encode(const Address& address)
{
    return toQt(address.text());
}

QJsonValue encode(const meterdb::ExpectedId& id)
{
    return toQt(id.text());
}

QJsonValue encode(const meterdb::MeterHandle& meter)
{
    return toQt(meterdb::textOf(meter));
}

QJsonValue encode(wmbus::Rssi rssi)
{
    return rssi.dBm;
}

QJsonValue encode(wmbus::FormatSignature signature)
{
    return toQt(fmt::format("{:04X}", signature.value));
}

QJsonValue encode(config::Setting setting)
{
    return toQt(config::rowOf(setting).name);
}

QJsonValue encode(const config::InstallFilter& filter)
{
    return qint64{filter.packed()};
}

QJsonValue encode(const std::map<std::string, std::uint64_t>& counts)
{
    QJsonObject object;
    for (const auto& [name, count] : counts)
        object.insert(toQt(name), encode(count));
    return object;
}

bool decode(const QJsonValue& json, bool& value)
{
    value = json.toBool();
    return json.isBool();
}

bool decode(const QJsonValue& json, std::string& text)
{
    text = json.toString().toStdString();
    return json.isString();
}

bool decode(const QJsonValue& json, Duration& duration)
{
    std::chrono::seconds seconds{};
    const bool isNumber = decodeLength(json, seconds);
    duration = seconds;
    return isNumber;
}

bool decode(const QJsonValue& json, Minutes& minutes)
{
    return decodeLength(json, minutes);
}

bool decode(const QJsonValue& json, Date& date)
{
    return decodeText(json, date, parseIsoDate);
}

bool decode(const QJsonValue& json, CalendarTime& time)
{
    const QDateTime parsed = QDateTime::fromString(json.toString(), Qt::ISODate);
    time = CalendarTime(std::chrono::seconds(parsed.toSecsSinceEpoch()));
    return parsed.isValid();
}

QJsonValue encode(const wmbus::Decimal& number)
{
    return toQt(number.text());
}

bool decode(const QJsonValue& json, wmbus::Decimal& number)
{
    return decodeText(json, number, wmbus::Decimal::parse);
}

QJsonValue encode(const meterdb::Options& options)
{
    QJsonObject object;
    for (const auto& [name, text] : options)
        object.insert(toQt(name), toQt(text));
    return object;
}

bool decode(const QJsonValue& json, meterdb::Options& options)
{
    for (const QString& name : json.toObject().keys())
        options[name.toStdString()] = json[name].toString().toStdString();
    return json.isObject();
}

bool decode(const QJsonValue& json, meterdb::Slot& slot)
{
    return json.isNull() || (decode(json, slot.number) && slot.number <= meterdb::Slot::HighestPossible);
}

bool decode(const QJsonValue& json, Bytes& bytes)
{
    return decodeText(json, bytes, [](std::string_view text) { return fromHex(text); });
}

bool decode(const QJsonValue& json, Key& key)
{
    return decodeText(json, key, meterdb::parseRealKey);
}

bool decode(const QJsonValue& json, MeterId& id)
{
    return decodeText(json, id, MeterId::parse);
}

bool decode(const QJsonValue& json, PrimaryAddress& primary)
{
    return decode(json, primary.value);
}

bool decode(const QJsonValue& json, Address& address)
{
    return decodeText(json, address, Address::parse);
}

bool decode(const QJsonValue& json, meterdb::ExpectedId& id)
{
    meterdb::MeterHandle meter;
    if (!decode(json, meter) || !std::holds_alternative<meterdb::ExpectedId>(meter))
        return false;
    id = std::get<meterdb::ExpectedId>(meter);
    return true;
}

bool decode(const QJsonValue& json, meterdb::MeterHandle& meter)
{
    return decodeText(json, meter, meterdb::parseMeterName);
}

bool decode(const QJsonValue& json, wmbus::Rssi& rssi)
{
    return decode(json, rssi.dBm);
}

bool decode(const QJsonValue& json, wmbus::FormatSignature& signature)
{
    bool isNumber = false;
    signature.value = json.toString().toUShort(&isNumber, 16);
    return isNumber;
}

bool decode(const QJsonValue& json, config::Setting& setting)
{
    return decodeText(json, setting, [](std::string_view name) {
        return config::findSetting(name).map([](const config::SettingRow* row) { return row->id; });
    });
}

bool decode(const QJsonValue& json, config::InstallFilter& filter)
{
    filter = config::InstallFilter::unpack(json.toInteger());
    return json.isDouble();
}

bool decode(const QJsonValue& json, std::map<std::string, std::uint64_t>& counts)
{
    const QJsonObject object = json.toObject();
    for (auto entry = object.begin(); entry != object.end(); ++entry)
        counts[entry.key().toStdString()] = entry.value().toInteger();
    return json.isObject();
}

QJsonValue encode(const meterdb::MeterField& field, const meterdb::MeterSetup& setup)
{
    const std::optional<std::string> text = field.textIn(setup);
    if (field.kind() == meterdb::MeterField::Kind::Flag)
        return text == "yes";
    if (!text)
        return {};
    return field.kind() == meterdb::MeterField::Kind::Number ? encode(parseInteger(*text).value()) : encode(*text);
}

Result<> decode(const meterdb::MeterField& field, const QJsonValue& json, meterdb::MeterEdit& edit)
{
    using enum meterdb::MeterField::Kind;
    if (field.kind() == Flag && json.isNull())
        return {};
    if (field.kind() == Flag)
        return json.isBool() ? field.read(json.toBool() ? "yes" : "no", edit)
                             : failure("{} must be true or false", field.name);
    if ((field.kind() == Text || field.kind() == Key) && !json.isString() && !json.isNull())
        return failure("{} must be text, or null to remove it", field.name);
    return field.read(field.kind() == Text ? json.toString().toStdString() : asWord(json), edit)
        .map_error([&](const std::string& cause) { return fmt::format("{}: {}", field.name, cause); });
}

std::string asWord(const QJsonValue& value)
{
    if (value.isNull())
        return "none";
    if (value.isBool())
        return value.toBool() ? "on" : "off";
    return value.isDouble() ? fmt::format("{}", value.toDouble()) : value.toString("?").toStdString();
}

} // namespace bridge::app::json

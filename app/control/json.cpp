#include "app/control/json.h"

#include "wmbus/status_byte.h"

#include <QJsonDocument>

namespace bridge::app {

std::string textOf(const QJsonValue& value)
{
    if (value.isBool())
        return value.toBool() ? "yes" : "no";
    return value.isDouble() ? std::to_string(value.toInteger()) : value.toString().toStdString();
}

namespace {

QJsonArray pointsOf(const wmbus::Series& series)
{
    QJsonArray points;
    for (const auto& [when, value] : series.points)
        points.append(QJsonObject{{"when", toQt(when)},
                                  {"value", toQt(value ? value->text() : "no data")},
                                  {"number", jsonOr(value, std::mem_fn(&wmbus::Decimal::approximate))}});
    return points;
}

} // namespace

QJsonArray toJson(const std::vector<wmbus::Measurement>& measurements)
{
    QJsonArray records;
    for (const wmbus::Measurement& measurement : measurements) {
        const wmbus::Decimal* number = measurement.number();
        QJsonObject record{{"quantity", toQt(measurement.quantity)},
                           {"label", toQt(measurement.label())},
                           {"value", toQt(measurement.valueText())},
                           {"number", number != nullptr ? number->approximate() : QJsonValue()},
                           {"unit", toQt(measurement.unit)},
                           {"storage", static_cast<qint64>(measurement.storage)},
                           {"tariff", qint64{measurement.tariff}},
                           {"subunit", qint64{measurement.subunit}},
                           {"function", toQt(nameOf(measurement.function))}};
        if (const auto* series = std::get_if<wmbus::Series>(&measurement.value))
            record["series"] = pointsOf(*series);
        records.append(record);
    }
    return records;
}

QJsonArray complaintsJson(Byte status)
{
    QJsonArray complaints;
    for (const wmbus::Complaint complaint : wmbus::complaintsIn(status))
        complaints.append(toQt(nameOf(complaint)));
    return complaints;
}

QJsonValue nameJson(const wmbus::MakerFormat* maker)
{
    return maker != nullptr ? toQt(maker->name) : QJsonValue();
}

QJsonArray remarksJson(const wmbus::MakerFormat* translatedFrom, ByteView telegram, ByteView records)
{
    QJsonArray remarks;
    if (translatedFrom != nullptr && translatedFrom->remarks != nullptr)
        for (const std::string& remark : translatedFrom->remarks(telegram, records))
            remarks.append(toQt(remark));
    return remarks;
}

QByteArray toLine(const QJsonObject& object)
{
    return QJsonDocument(object).toJson(QJsonDocument::Compact) + '\n';
}

} // namespace bridge::app

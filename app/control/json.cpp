#include "app/control/json.h"

#include <QJsonDocument>

namespace bridge::app {

std::string textOf(const QJsonValue& value)
{
    if (value.isBool())
        return value.toBool() ? "yes" : "no";
    return value.isDouble() ? std::to_string(value.toInteger()) : value.toString().toStdString();
}

QJsonArray toJson(const std::vector<wmbus::Measurement>& measurements)
{
    QJsonArray records;
    for (const wmbus::Measurement& measurement : measurements)
        records.append(QJsonObject{{"quantity", toQt(measurement.quantity)},
                                   {"label", toQt(measurement.label())},
                                   {"value", toQt(measurement.value)},
                                   {"unit", toQt(measurement.unit)},
                                   {"storage", static_cast<qint64>(measurement.storage)},
                                   {"tariff", qint64{measurement.tariff}},
                                   {"subunit", qint64{measurement.subunit}},
                                   {"function", toQt(nameOf(measurement.function))}});
    return records;
}

QByteArray toLine(const QJsonObject& object)
{
    return QJsonDocument(object).toJson(QJsonDocument::Compact) + '\n';
}

} // namespace bridge::app

#pragma once

#include "wmbus/makers/maker_format.h"
#include "wmbus/records/measurement.h"

#include <QJsonArray>
#include <QJsonObject>

namespace bridge::app {

inline QString toQt(std::string_view text)
{
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}
/// Text as it is, a whole number in digits, and nothing for null.
std::string textOf(const QJsonValue& value);

/// Null for an empty optional.
template <typename Value, typename Convert>
QJsonValue jsonOr(const std::optional<Value>& value, Convert convert)
{
    return value ? QJsonValue(convert(*value)) : QJsonValue();
}

QJsonArray toJson(const std::vector<wmbus::Measurement>& measurements);
QJsonArray complaintsJson(Byte status);
QJsonValue nameJson(const wmbus::MakerFormat* maker);
QJsonArray remarksJson(const wmbus::MakerFormat* translatedFrom, ByteView telegram, ByteView records);

/// One line, with its end.
QByteArray toLine(const QJsonObject& object);

} // namespace bridge::app

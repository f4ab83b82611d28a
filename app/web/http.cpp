#include "app/web/http.h"

#include "app/json/api_bodies.h"

#include <QJsonDocument>

namespace bridge::app::web {

std::string textIn(const TextsByName& texts, std::string_view name)
{
    const auto found = texts.find(name);
    return found != texts.end() ? found->second : "";
}

Response Response::json(const QJsonValue& value, Code code)
{
    const QJsonDocument document = value.isArray() ? QJsonDocument(value.toArray()) : QJsonDocument(value.toObject());
    return {code, "application/json", document.toJson(QJsonDocument::Compact).toStdString() + "\n"};
}

Response Response::error(Code code, const std::string& cause)
{
    return json(json::spellError(cause), code);
}

} // namespace bridge::app::web

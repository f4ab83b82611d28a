#include "app/web/http.h"

#include "app/json/api_bodies.h"
#include "base/text.h"

#include <QJsonDocument>

namespace bridge::app::web {

std::string textIn(const TextsByName& texts, std::string_view name)
{
    const auto found = texts.find(name);
    return found != texts.end() ? found->second : "";
}

Result<bool> readFlag(const Request& request, std::string_view name)
{
    const std::string word = lowered(textIn(request.query, name));
    const auto isAmong = [&](std::string_view words) { return std::ranges::count(split(words, ' '), word) > 0; };
    if (isAmong("true 1 yes on") || std::ranges::count(request.bareParameters, name) > 0)
        return true;
    if (isAmong("false 0 no off") || !request.query.contains(name))
        return false;
    return failure("{} must be true or false, not {}", name, word.empty() ? "empty" : excerpt(word));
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

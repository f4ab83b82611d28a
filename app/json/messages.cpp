#include "app/json/messages.h"

#include <QJsonDocument>

namespace bridge::app::json {

QByteArray Message::toLine() const
{
    const QJsonObject object =
        error ? QJsonObject{{"error", toQt(*error)}}
              : QJsonObject{{"request", toQt(request)}, {"content", content}, {"zone", toQt(timeZone)}};
    return QJsonDocument(object).toJson(QJsonDocument::Compact) + '\n';
}

std::optional<Message> Message::fromLine(const QByteArray& line)
{
    const QJsonDocument document = QJsonDocument::fromJson(line);
    if (!document.isObject())
        return std::nullopt;
    Message message{document["request"].toString().toStdString(), document["content"]};
    Fields(document.object()).mapIfSet("error", message.error);
    Fields(document.object()).map("zone", message.timeZone);
    return message;
}

} // namespace bridge::app::json

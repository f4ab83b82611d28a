#include "app/lists/xml.h"

#include "app/control/json.h"

namespace bridge::app {

QString XmlElement::attribute(QStringView wanted) const
{
    for (const QXmlStreamAttribute& candidate : attributes)
        if (candidate.name() == wanted)
            return candidate.value().toString();
    return {};
}

Result<> walkXml(std::string_view xml, const std::function<Result<>(const XmlElement&)>& closed)
{
    constexpr std::size_t Deepest = 64;
    // As text, so that a declaration of another encoding is ignored: the file has been decoded already.
    QXmlStreamReader reader(toQt(xml.substr(std::min(xml.find('<'), xml.size()))));
    std::vector<XmlElement> open;
    while (!reader.atEnd()) {
        reader.readNext();
        if (reader.isDTD() || open.size() > Deepest)
            return failure("its XML has a document type or too many levels");
        if (reader.isStartElement()) {
            open.push_back({reader.name().toString(),
                            open.empty() ? "" : open.back().name,
                            reader.attributes(),
                            {},
                            reader.lineNumber()});
        } else if (reader.isCharacters() && !open.empty()) {
            open.back().text += reader.text();
        } else if (reader.isEndElement()) {
            if (auto done = closed(open.back()); !done)
                return done;
            open.pop_back();
        }
    }
    return reader.hasError() ? failure("its XML is damaged at line {}", reader.lineNumber()) : Result<>();
}

} // namespace bridge::app

#pragma once

#include "base/result.h"

#include <QXmlStreamReader>

namespace bridge::app {

/// An element as it closes.
struct XmlElement {
    QString name;
    QString parent;
    QXmlStreamAttributes attributes;
    QString text;
    qint64 line = 0;

    /// By its name without any namespace.
    QString attribute(QStringView wanted) const;
};

/// Hands over each element after its children, in bounded memory. A document type is refused:
/// its entities could grow without limit.
Result<> walkXml(std::string_view xml, const std::function<Result<>(const XmlElement&)>& closed);

} // namespace bridge::app

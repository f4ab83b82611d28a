#pragma once

#include "app/lists/formats.h"

#include <QXmlStreamReader>

namespace bridge::app {

/// An element as it closes.
struct XmlElement {
    QString name;
    QXmlStreamAttributes attributes;
    QString text;
    /// From the root down, each with what has been read of it.
    std::span<const XmlElement> ancestors;

    QString parent() const { return ancestors.empty() ? QString() : ancestors.back().name; }
    /// By its name without any namespace.
    QString attribute(QStringView wanted) const;
};

using ElementHandler = std::function<Result<>(const XmlElement&)>;

/// Hands over each element after its children, in bounded memory. A document type is refused:
/// its entities could grow without limit.
Result<> walkXml(std::string_view xml, const ElementHandler& closed);
/// The same for a member of an archive, which is never held whole. Long texts are cut.
Result<> walkXml(const MemberReader& readMember, const std::string& member, const ElementHandler& closed);

} // namespace bridge::app

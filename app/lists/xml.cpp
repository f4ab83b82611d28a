#include "app/lists/xml.h"

#include "app/system/events.h"
#include "app/system/qt_text.h"
#include "base/text.h"

namespace bridge::app {
namespace {

class XmlWalk {
public:
    XmlWalk(const ElementHandler& closed, qsizetype longestText) : m_closed(closed), m_longestText(longestText) {}

    template <typename Piece>
    Result<> add(const Piece& piece)
    {
        constexpr std::size_t Deepest = 64;
        constexpr qsizetype LongestToken = 4 << 20;
        if (m_sinceToken > LongestToken)
            return failure("its XML has a tag or a text of more than {} MiB", LongestToken >> 20);
        m_reader.addData(piece);
        m_sinceToken += piece.size();
        for (m_reader.readNext(); !m_reader.atEnd(); m_reader.readNext()) {
            m_sinceToken = 0;
            if (m_reader.isDTD() || m_open.size() > Deepest)
                return failure("its XML has a document type or too many levels");
            if (auto done = takeToken(); !done)
                return done;
        }
        return m_reader.error() == QXmlStreamReader::PrematureEndOfDocumentError ? Result<>() : finish();
    }

    Result<> finish() const
    {
        const bool isCutShort = m_reader.error() == QXmlStreamReader::PrematureEndOfDocumentError;
        const bool isDamaged = isCutShort ? !m_hasEnded : m_reader.hasError();
        return isDamaged ? failure("its XML is damaged at line {}", m_reader.lineNumber()) : Result<>();
    }

    bool hasEnded() const { return m_hasEnded; }

private:
    void addText(QStringView text) { m_open.back().text += text.left(m_longestText - m_open.back().text.size()); }

    /// OpenDocument has elements for styles, links and blanks in the midst of a text, whose order must be kept.
    bool isWithinParagraph() const
    {
        static const QStringList Names{"span", "a", "s", "tab", "line-break"};
        return m_open.size() > 1 && m_reader.namespaceUri().contains(u"opendocument:xmlns:text") &&
               Names.contains(m_reader.name());
    }

    Result<> takeToken()
    {
        if (m_reader.isStartElement()) {
            m_open.push_back({m_reader.name().toString(), m_reader.attributes()});
        } else if (m_reader.isCharacters() && !m_open.empty()) {
            addText(m_reader.text());
        } else if (m_reader.isEndElement() && isWithinParagraph()) {
            const QString text = m_open.back().text.isEmpty() && m_reader.name() != u"span" ? " " : m_open.back().text;
            m_open.pop_back();
            addText(text);
        } else if (m_reader.isEndElement()) {
            m_open.back().ancestors = std::span(m_open).first(m_open.size() - 1);
            auto done = m_closed(m_open.back());
            m_open.pop_back();
            m_hasEnded = m_open.empty();
            return done;
        }
        return {};
    }

    const ElementHandler& m_closed;
    qsizetype m_longestText;
    QXmlStreamReader m_reader;
    std::vector<XmlElement> m_open;
    qsizetype m_sinceToken = 0;
    bool m_hasEnded = false;
};

} // namespace

QString XmlElement::attribute(QStringView wanted) const
{
    for (const QXmlStreamAttribute& candidate : attributes)
        if (candidate.name() == wanted)
            return candidate.value().toString();
    return {};
}

Result<> walkXml(std::string_view xml, const ElementHandler& closed)
{
    XmlWalk walk(closed, std::ssize(xml));
    // As text, so that a declaration of another encoding is ignored: the file has been decoded already.
    return walk.add(toQt(xml.substr(std::min(xml.find('<'), xml.size())))).and_then([&] { return walk.finish(); });
}

Result<> walkXml(const MemberReader& readMember, const std::string& member, const ElementHandler& closed)
{
    constexpr qsizetype LongestText = 1024;
    XmlWalk walk(closed, LongestText);
    bool followsBlank = false;
    const auto add = [&](ByteView piece) {
        // Qt would hold any amount of padding as one token.
        const bool isBlank = trimmed(asText(piece)).empty();
        const bool isPadding = std::exchange(followsBlank, isBlank) && isBlank;
        return isPadding || walk.hasEnded() ? Result<>() : walk.add(toByteArray(piece));
    };
    return readMember(member, add).and_then([&] { return walk.finish(); });
}

} // namespace bridge::app

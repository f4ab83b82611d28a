// XML of any make, read as a table: an element for each meter, and a column for each attribute or text in it.
#include "app/lists/cells.h"
#include "app/lists/headings.h"
#include "app/lists/table.h"
#include "app/lists/xml.h"

namespace bridge::app {
namespace {

struct XmlField {
    std::string heading;
    std::string value;
};

/// `<Key type="wMBus" value="..."/>` is "Key wMBus".
std::string labelOf(const XmlElement& element)
{
    QString label = element.name;
    for (const QXmlStreamAttribute& attribute : element.attributes)
        if (const QString name = attribute.name().toString().toLower(); name == u"type" || name == u"name")
            label += u' ' + attribute.value().toString();
    return label.toStdString();
}

/// `path` names what lies between the meter and `element`; the meter's own attributes go by their bare names.
std::vector<XmlField> fieldsOf(const XmlElement& element, const std::string& path, bool isMeter)
{
    std::vector<XmlField> fields;
    const auto add = [&](const std::string& heading, const QString& value) {
        if (std::string text = tidyCell(value.toStdString()); !text.empty())
            fields.push_back({path + heading, std::move(text)});
    };
    const std::string own = element.name.toStdString();
    add(isMeter ? own : labelOf(element), element.text);
    for (const QXmlStreamAttribute& attribute : element.attributes) {
        const std::string name = attribute.name().toString().toStdString();
        const QString value = attribute.value().toString();
        if (isMeter)
            add(name, value);
        else if (lowered(name) == "value")
            add(labelOf(element), value);
        else if (lowered(name) != "type" && lowered(name) != "name")
            add(fmt::format("{} {}", roleOf(name) == Role::Key ? labelOf(element) : own, name), value);
    }
    // `<Location name="Cellar"/>`
    if (!isMeter && fields.empty())
        add(own, element.attribute(u"name") + element.attribute(u"Name"));
    return fields;
}

bool isIdField(const XmlField& field)
{
    return isOneOf(roleOf(field.heading), {Role::Id, Role::RadioId, Role::Radio, Role::AnyNumber}) &&
           isLongId(field.value);
}

/// The innermost element that holds both an id and a key; in a list without keys, an id.
Result<QString> findMeterElement(std::string_view xml)
{
    struct Holds {
        bool id = false;
        bool key = false;
    };
    std::map<std::size_t, Holds> byDepth;
    QString withId;
    QString withBoth;
    const auto read = [&](const XmlElement& element) {
        const std::size_t depth = element.ancestors.size();
        Holds holds = std::exchange(byDepth[depth], {});
        if (roleOf(element.name.toStdString()) == Role::OtherKey)
            return Result<>();
        for (const XmlField& field : fieldsOf(element, "", true)) {
            holds.id = holds.id || (isIdField(field) && element.text.trimmed().isEmpty());
            holds.key = holds.key || (looksLikeKey(field.value) && roleOf(field.heading) != Role::OtherKey);
        }
        withId = withId.isEmpty() && holds.id ? element.name : withId;
        withBoth = withBoth.isEmpty() && holds.id && holds.key ? element.name : withBoth;
        Holds& above = byDepth[depth - 1];
        above.id = above.id || holds.id || std::ranges::any_of(fieldsOf(element, "", false), isIdField);
        above.key = above.key || holds.key;
        return Result<>();
    };
    return walkXml(xml, read).and_then([&]() -> Result<QString> {
        if (withId.isEmpty())
            return failure("nothing in this XML is named as a meter's id; save the list as CSV");
        return withBoth.isEmpty() ? withId : withBoth;
    });
}

class XmlTable {
public:
    explicit XmlTable(QString meterElement) : m_meterElement(std::move(meterElement)) {}

    /// The columns are all known only after one reading.
    Result<> readRows(std::string_view xml, const std::function<Result<>(ListRow)>& take)
    {
        m_row = {1};
        return walkXml(xml, [&](const XmlElement& element) {
            Result<> done = read(element);
            return done && element.name == m_meterElement ? take(std::exchange(m_row, {m_row.number + 1})) : done;
        });
    }

    const std::vector<std::string>& headings() const { return m_headings; }
    /// An element outside the meters that has an id.
    const std::string& leftOut() const { return m_leftOut; }

private:
    Result<> read(const XmlElement& element)
    {
        const auto meter = std::ranges::find(element.ancestors, m_meterElement, &XmlElement::name);
        const bool isMeter = element.name == m_meterElement;
        if (meter == element.ancestors.end() && !isMeter)
            return readOutside(element);
        if (meter != element.ancestors.end() && isMeter)
            return failure("one {} stands within another; save the list as CSV", excerpt(element.name.toStdString()));
        std::string path;
        for (const XmlElement& between :
             isMeter ? std::span<const XmlElement>() : std::span(meter + 1, element.ancestors.end()))
            path += labelOf(between) + " ";
        for (const XmlField& field : fieldsOf(element, path, isMeter))
            if (auto placed = place(field); !placed)
                return placed;
        return {};
    }

    Result<> readOutside(const XmlElement& element)
    {
        for (const XmlField& field : fieldsOf(element, "", true)) {
            if (auto stray = refuseStrayKey(field.heading, field.value); !stray)
                return stray;
            if (m_leftOut.empty() && isIdField(field))
                m_leftOut = element.name.toStdString();
        }
        return {};
    }

    Result<> place(const XmlField& field)
    {
        const auto column = static_cast<std::size_t>(std::ranges::find(m_headings, field.heading) - m_headings.begin());
        if (column == ListRow::MostColumns)
            return failure("its meters have more than {} different fields; save the list as CSV", column);
        if (column == m_headings.size())
            m_headings.push_back(field.heading);
        const bool matters = looksLikeKey(field.value) || !isOneOf(roleOf(field.heading), {Role::Unknown, Role::Other});
        if (matters && !m_row.cell(column).empty() && m_row.cell(column) != field.value)
            return failure("meter {} has more than one {}; save the list as CSV", m_row.number, excerpt(field.heading));
        m_row.set(column, field.value);
        return {};
    }

    QString m_meterElement;
    std::vector<std::string> m_headings;
    ListRow m_row;
    std::string m_leftOut;
};

} // namespace

Result<> refuseStrayKey(const std::string& name, std::string_view value)
{
    if (isLongKey(value) && !isUuid(value) && roleOf(name) != Role::OtherKey)
        return failure("{} looks like a key, but stands outside the meters; save the list as CSV", excerpt(name));
    return {};
}

Result<SuppliedList> readXmlTable(const std::string& name, std::string_view xml, const ListOptions& options)
{
    const auto meterElement = findMeterElement(xml);
    if (!meterElement)
        return failure("{}: {}", name, meterElement.error());
    XmlTable source(*meterElement);
    if (const auto read = source.readRows(xml, [](const ListRow&) { return Result<>(); }); !read)
        return failure("{}: {}", name, read.error());

    std::size_t rowsLeft = TableReader::MostRows;
    TableReader table(name, "meter", options, rowsLeft);
    auto list = table.add({0, source.headings()})
                    .and_then([&] { return source.readRows(xml, std::bind_front(&TableReader::add, &table)); })
                    .and_then([&] { return table.finish(); });
    if (list && !source.leftOut().empty())
        list->notes.push_back(fmt::format("{}: left out {}, as the meters are the elements {}", name,
                                          excerpt(source.leftOut()), excerpt(meterElement->toStdString())));
    return list;
}

} // namespace bridge::app

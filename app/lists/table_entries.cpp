#include "app/lists/cells.h"
#include "app/lists/columns.h"
#include "base/text.h"

namespace bridge::app {
namespace {

class RowReader {
public:
    RowReader(const Layout& layout, const Table::Row& row) : m_layout(layout), m_row(row) {}

    /// A title, a repeated heading or a sum. A row with a key or a long number is never one of these.
    bool holdsNoMeter() const
    {
        const std::string_view id = m_row.cell(m_layout.id);
        if (std::ranges::any_of(m_row.cells, looksLikeKey))
            return false;
        if (parseIdCell(id))
            return id.size() <= 4 && m_layout.hasLongIds && m_layout.key && cell(m_layout.key).empty();
        const auto digits =
            std::ranges::count_if(id, [](unsigned char character) { return std::isdigit(character) != 0; });
        return digits < 6 || 2 * static_cast<std::size_t>(digits) < id.size() ||
               (m_row.cells.size() == 1 && m_layout.key);
    }

    Result<ListEntry> read()
    {
        const auto meter = parseIdCell(m_row.cell(m_layout.id));
        if (!meter)
            return m_row.cell(m_layout.id).empty()
                       ? failure("there is a key, but no id in {}", m_layout.describe(m_layout.id))
                       : failure(meter);
        m_entry.meter = *meter;
        for (const auto step : {&RowReader::readKey, &RowReader::completeAddress, &RowReader::readPrimary,
                                &RowReader::readName, &RowReader::readOwnColumns})
            if (const auto done = (this->*step)(); !done)
                return failure(done);
        return m_entry;
    }

private:
    std::string_view cell(std::optional<std::size_t> column) const { return column ? m_row.cell(*column) : ""; }
    std::string_view own(const std::string& heading) const
    {
        return m_layout.own.contains(heading) ? m_row.cell(m_layout.own.at(heading)) : "";
    }

    Result<> readKey()
    {
        if (!m_layout.key)
            return {};
        // Where commas part the cells, a rounded key has been cut in two.
        const std::string rejoined = fmt::format("{},{}", cell(m_layout.key), m_row.cell(*m_layout.key + 1));
        const std::string_view text = isScientific(rejoined) ? rejoined : cell(m_layout.key);
        if (!isBlankCell(text))
            return parseKeyCell(text).map([&](const std::string& key) { m_entry.fields["key"] = toQt(key); });
        const std::size_t width = m_layout.heading != nullptr ? m_layout.heading->cells.size() : 0;
        for (std::size_t column = width; column < m_row.cells.size(); ++column)
            if (looksLikeKey(m_row.cells[column]))
                return failure("the key is not in {}, as in the other rows", m_layout.describe(*m_layout.key));
        return {};
    }

    Result<> completeAddress()
    {
        auto* partial = std::get_if<meterdb::ExpectedId>(&m_entry.meter);
        // A manufacturer's name instead of its code says nothing that we could match.
        const std::string_view code = cell(m_layout.manufacturer);
        const auto maker = isBlankCell(code) ? failure("none") : Manufacturer::parse(code);
        if (partial != nullptr && maker && (code.size() == 3 || m_layout.own.contains("version_hex")))
            partial->manufacturer = *maker;
        if (partial == nullptr || !partial->manufacturer || own("version_hex").empty())
            return {};
        const auto version = parseHexByte(own("version_hex"));
        const auto medium = parseHexByte(own("medium_hex"));
        if (!version || !medium)
            return failure(version ? medium : version);
        m_entry.meter = Address{partial->id, *partial->manufacturer, *version, *medium};
        return {};
    }

    Result<> readPrimary()
    {
        const std::string_view text = cell(m_layout.primary);
        if (lowered(text) == "none")
            m_entry.fields["primary"] = "none";
        if (isBlankCell(text))
            return {};
        return PrimaryAddress::parse(plainNumber(text)).map([&](PrimaryAddress primary) {
            m_entry.fields["primary"] = QString::number(primary.value);
        });
    }

    Result<> readName()
    {
        std::vector<std::string> parts;
        for (const std::size_t column : m_layout.names)
            if (!m_row.cell(column).empty())
                parts.push_back(unguardFormulas(m_row.cell(column)));
        // Where spaces part the cells, a last name of several words runs past the heading.
        if (m_layout.heading != nullptr && !parts.empty() &&
            m_layout.names.back() + 1 == m_layout.heading->cells.size())
            for (std::size_t column = m_layout.heading->cells.size(); column < m_row.cells.size(); ++column)
                parts.back() += " " + m_row.cells[column];
        const std::string name = joined(parts, ", ");
        if (decodeUtf8(name).size() > meterdb::MeterSetup::LongestName)
            return failure("the name has more than {} characters; shorten it, or give --name-column none",
                           meterdb::MeterSetup::LongestName);
        if (!name.empty())
            m_entry.fields["name"] = toQt(name);
        return {};
    }

    Result<> readOwnColumns()
    {
        for (const char* flag : {"locked", "container", "layouts"}) {
            const std::string word = lowered(own(flag));
            const bool isYes = word == "yes" || word == "true" || word == "1";
            if (!isYes && !word.empty() && word != "no" && word != "false" && word != "0")
                return failure("{} must be yes or no, not {}", flag, excerpt(word));
            if (!word.empty())
                m_entry.fields[flag] = isYes;
        }
        for (const char* field : {"wire_id", "adapter"})
            if (!own(field).empty())
                m_entry.fields[field] = toQt(own(field));
        return {};
    }

    const Layout& m_layout;
    const Table::Row& m_row;
    ListEntry m_entry;
};

std::string describeLayout(const Layout& layout)
{
    std::vector<std::string> parts{"ids in " + layout.describe(layout.id),
                                   layout.key ? "keys in " + layout.describe(*layout.key) : "no keys"};
    if (layout.manufacturer)
        parts.push_back("manufacturers in " + layout.describe(*layout.manufacturer));
    if (layout.primary)
        parts.push_back("primary addresses in " + layout.describe(*layout.primary));
    for (const std::size_t column : layout.names)
        parts.push_back("names in " + layout.describe(column));
    return joined(parts, ", ");
}

} // namespace

Result<MeterListFile> readTable(const Table& table, const ListOptions& options)
{
    constexpr std::size_t MostNamed = 10;
    if (table.rows.empty())
        return failure("{}: it is empty", table.name);
    const auto layout = findLayout(table, options);
    if (!layout)
        return failure(layout);

    MeterListFile list;
    std::vector<std::string> errors;
    std::vector<std::string> skipped;
    for (const Table::Row& row : layout->body) {
        RowReader reader(*layout, row);
        if (reader.holdsNoMeter()) {
            skipped.push_back(std::to_string(row.number));
        } else if (auto entry = reader.read(); entry) {
            entry->where = table.where(row);
            list.entries.push_back(std::move(*entry));
        } else if (errors.size() < MostNamed) {
            errors.push_back(fmt::format("{}: {}", table.where(row), entry.error()));
        }
    }
    if (!errors.empty())
        return failure("{}", joined(errors, "\n"));
    if (list.entries.empty() && !skipped.empty())
        return failure("{}: no {} holds a meter's id in {}", table.name, table.unit, layout->describe(layout->id));
    list.notes.push_back(fmt::format("{}: {}", table.name, describeLayout(*layout)));
    const auto isNoCode = [&](const Table::Row& row) {
        return layout->manufacturer && !isBlankCell(row.cell(*layout->manufacturer)) &&
               !Manufacturer::parse(row.cell(*layout->manufacturer));
    };
    if (const auto row = std::ranges::find_if(layout->body, isNoCode); row != layout->body.end())
        list.notes.push_back(
            fmt::format("{}: {} is no manufacturer's code; meters with such an entry are matched by their id alone",
                        table.where(*row), excerpt(row->cell(*layout->manufacturer))));
    if (const std::size_t count = skipped.size(); count > 0) {
        skipped.resize(std::min(count, MostNamed));
        list.notes.push_back(fmt::format("{}: no meter in {} {}{}", table.name, table.unit, joined(skipped, ", "),
                                         count > MostNamed ? fmt::format(" and {} more", count - MostNamed) : ""));
    }
    return list;
}

} // namespace bridge::app

#include "app/lists/row_reader.h"

#include "app/lists/cells.h"
#include "base/text.h"

namespace bridge::app {
namespace {

class RowReader {
public:
    RowReader(const Layout& layout, const ListRow& row) : m_layout(layout), m_row(row) {}

    Result<ListEntry> read()
    {
        const auto meter = parseIdCell(m_row.cell(m_layout.id));
        if (!meter)
            return m_row.cell(m_layout.id).empty()
                       ? failure("there is a key, but no id in {}; --id-column names another",
                                 m_layout.describe(m_layout.id))
                       : failure(meter);
        m_entry.meter = *meter;
        for (const auto step :
             {&RowReader::readKey, &RowReader::checkForSecondMeter, &RowReader::completeAddress,
              &RowReader::readPrimary, &RowReader::readName, &RowReader::readOwnColumns, &RowReader::readSlot})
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
        const std::size_t width = m_layout.heading != nullptr ? m_layout.heading->cells.size() : 0;
        // Where commas part the cells, a rounded key has been cut in two.
        const std::string rejoined =
            m_layout.key ? fmt::format("{},{}", cell(m_layout.key), m_row.cell(*m_layout.key + 1)) : "";
        const std::string_view text = isScientific(rejoined) ? rejoined : cell(m_layout.key);
        if (!isBlankCell(text))
            return parseKeyCell(text).map([&](const std::optional<Key>& key) { m_entry.edit.key = key; });
        for (std::size_t column = width; m_layout.key && column < m_row.cells.size(); ++column)
            if (looksLikeKey(m_row.cells[column]))
                return failure("the key is not in {}, as in the other rows", m_layout.describe(*m_layout.key));
        for (const std::size_t column : m_layout.mustHoldNoKey)
            if (isLongKey(m_row.cell(column)))
                return failure("{} holds a key, but was not taken for keys; move the key, or give --key-column",
                               m_layout.describe(column));
        return {};
    }

    /// Two tables side by side, or two lines that have run together.
    Result<> checkForSecondMeter()
    {
        const std::size_t width = m_layout.heading != nullptr ? m_layout.heading->cells.size() : m_row.cells.size();
        for (std::size_t column = width; column < m_row.cells.size(); ++column)
            if (column != m_layout.key && column - 1 != m_layout.id && isLongKey(m_row.cells[column]) &&
                isLongId(m_row.cell(column - 1)))
                return failure("a second meter begins in column {}; give each meter a line of its own", column);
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
            m_entry.edit.primary.emplace();
        if (isBlankCell(text))
            return {};
        return PrimaryAddress::parse(plainNumber(text)).map([&](PrimaryAddress primary) {
            m_entry.edit.primary = primary;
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
        // Names are shown to those who may not see keys. A shorter number may be that of a flat or a contract.
        // In a row that we exported, it was a name already.
        const bool isExported = m_layout.own.contains("version_hex") && !own("layouts").empty();
        if (!isExported &&
            std::ranges::any_of(parts, [](const std::string& part) { return part.size() >= 32 && Key::parse(part); }))
            return failure("the name looks like a key; choose another column with --name-column, or none");
        const std::string name = joined(parts, ", ");
        if (decodeUtf8(name).size() > meterdb::MeterSetup::LongestName)
            return failure("the name has more than {} characters; shorten it, or give --name-column none",
                           meterdb::MeterSetup::LongestName);
        if (!name.empty())
            m_entry.edit.name = name;
        return {};
    }

    Result<> readOwnColumns()
    {
        for (const meterdb::MeterField& field : meterdb::meterFields())
            if (const std::string_view text = own(std::string(field.name)); !text.empty())
                if (auto read = field.read(unguardFormulas(text), m_entry.edit); !read)
                    return read;
        if (const auto entry = meterdb::parseMeterName(plainNumber(own("stands_in_for")));
            entry && std::holds_alternative<meterdb::ExpectedId>(*entry))
            m_entry.edit.keyIsFor = std::get<meterdb::ExpectedId>(*entry);
        if (const std::string doubt = lowered(own("version_in_doubt")); !doubt.empty())
            m_entry.edit.hasVersionInDoubt = doubt == "yes";
        return {};
    }

    Result<> readSlot()
    {
        const std::string_view text = own("modbus_slot");
        if (isBlankCell(text))
            return {};
        const std::int64_t number = parseInteger(plainNumber(text)).value_or(0);
        if (number < 1 || number > meterdb::Slot::HighestPossible)
            return failure("modbus_slot must be a number from 1, or empty, not {}", excerpt(text));
        m_entry.edit.slot = {static_cast<std::uint32_t>(number)};
        return {};
    }

    const Layout& m_layout;
    const ListRow& m_row;
    ListEntry m_entry;
};

} // namespace

bool holdsNoMeter(const Layout& layout, const ListRow& row)
{
    const std::string_view id = row.cell(layout.id);
    if (row.hasKey())
        return false;
    if (isId(id))
        return layout.hasLongIds && parseInteger(id).value_or(0) <= static_cast<std::int64_t>(row.number) &&
               row.isSumOrPage();
    return !looksLikeId(id) && (!isLongNumber(id) || (row.cells.size() == 1 && layout.key));
}

bool hasDoubtfulId(const Layout& layout, const ListRow& row)
{
    const std::string_view id = row.cell(layout.id);
    return layout.hasLongIds && layout.key && row.cell(*layout.key).empty() && isId(id) && !isLongId(id) &&
           !row.hasKey();
}

Result<ListEntry> readRow(const Layout& layout, const ListRow& row)
{
    return RowReader(layout, row).read();
}

} // namespace bridge::app
